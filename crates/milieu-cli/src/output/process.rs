//! Becoming the command after `--`.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use milieu::Error;

fn not_started(program: &OsString, cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "the command {} cannot be started: {cause}",
        program.display()
    ))
}

/// Finds out before anything is written whether there is such a program.
#[cfg(unix)]
pub fn check(command: &[OsString]) -> Result<(), Error> {
    use std::os::unix::fs::PermissionsExt;
    let (Some(program), Some(folders)) = (command.first(), std::env::var_os("PATH")) else {
        return Ok(());
    };
    let is_program = |path: &Path| {
        path.metadata()
            .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    let exists = match program.as_encoded_bytes().contains(&b'/') {
        true => is_program(program.as_ref()),
        false => std::env::split_paths(&folders).any(|folder| is_program(&folder.join(program))),
    };
    exists
        .then_some(())
        .ok_or_else(|| not_started(program, "there is no executable file of that name"))
}

#[cfg(not(unix))]
pub fn check(_command: &[OsString]) -> Result<(), Error> {
    Ok(())
}

/// Returns only if there is no command, or it cannot be started. It keeps the process id, and so
/// gets the container's signals.
pub fn replace_with(command: &[OsString]) -> Result<(), Error> {
    let Some((program, arguments)) = command.split_first() else {
        return Ok(());
    };
    Err(not_started(
        program,
        exec(Command::new(program).args(arguments)),
    ))
}

#[cfg(unix)]
fn exec(command: &mut Command) -> std::io::Error {
    std::os::unix::process::CommandExt::exec(command)
}

#[cfg(not(unix))]
fn exec(command: &mut Command) -> std::io::Error {
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(cause) => cause,
    }
}
