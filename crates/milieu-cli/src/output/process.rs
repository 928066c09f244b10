//! Starting the command that follows `--`, such as a web server, in place of this process.
//!
//! `inject` and `write` call [`check_program_exists`] before they write their output, and
//! [`replace_with`] afterwards.

use std::ffi::OsString;
use std::io;
use std::process::Command;

use milieu::Error;

#[derive(Debug, thiserror::Error)]
#[error("the command {} cannot be started: {cause}", .program.display())]
struct NotStarted {
    program: OsString,
    #[source]
    cause: StartError,
}

#[derive(Debug, thiserror::Error)]
enum StartError {
    #[error("there is no executable file of that name")]
    NoSuchProgram,
    #[error("{0}")]
    Io(#[source] io::Error),
}

/// Fails if `command` names a program that is known not to exist. An empty command passes.
pub fn check_program_exists(command: &[OsString]) -> Result<(), Error> {
    if let Some(program) = command.first()
        && platform::is_missing(program)
    {
        return Err(Error::new(NotStarted {
            program: program.clone(),
            cause: StartError::NoSuchProgram,
        }));
    }
    Ok(())
}

/// Replaces this process with `command`. Returns only if the command is empty or cannot be started.
pub fn replace_with(command: &[OsString]) -> Result<(), Error> {
    let Some((program, arguments)) = command.split_first() else {
        return Ok(());
    };
    let cause = platform::exec(Command::new(program).args(arguments));
    Err(Error::new(NotStarted {
        program: program.clone(),
        cause: StartError::Io(cause),
    }))
}

#[cfg(unix)]
mod platform {
    use std::ffi::OsStr;
    use std::io;
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::Command;

    /// The execute permissions of owner, group and others.
    const EXECUTE_BITS: u32 = 0o111;

    /// Whether a search like the shell's finds no such program. Without `PATH`, nothing is checked.
    pub fn is_missing(program: &OsStr) -> bool {
        let Some(search_path) = std::env::var_os("PATH") else {
            return false;
        };
        if program.as_encoded_bytes().contains(&b'/') {
            return !is_executable(Path::new(program));
        }
        let mut folders = std::env::split_paths(&search_path);
        !folders.any(|folder| is_executable(&folder.join(program)))
    }

    fn is_executable(path: &Path) -> bool {
        let Ok(metadata) = path.metadata() else {
            return false;
        };
        metadata.is_file() && metadata.permissions().mode() & EXECUTE_BITS != 0
    }

    /// The command keeps this process's id, and so receives the container's signals.
    pub fn exec(command: &mut Command) -> io::Error {
        command.exec()
    }
}

#[cfg(not(unix))]
mod platform {
    use std::ffi::OsStr;
    use std::io;
    use std::process::Command;

    /// There is no search here, so a missing program shows only when it is started.
    pub fn is_missing(_program: &OsStr) -> bool {
        false
    }

    /// Stands in for Unix's `exec`: runs the command as a child, and exits with the child's code.
    pub fn exec(command: &mut Command) -> io::Error {
        match command.status() {
            Ok(status) => std::process::exit(status.code().unwrap_or(1)),
            Err(cause) => cause,
        }
    }
}
