//! Writing to standard output and standard error.
//!
//! The rest of the crate prints through this module, because `println!` and `eprintln!` panic when
//! the pipe is closed.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use milieu::Error;

#[derive(Debug, thiserror::Error)]
#[error("standard output cannot be written: {0}")]
struct UnwritableOutput(#[source] io::Error);

/// Whether a file's name is `-`, which stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes the subcommand's result to standard output.
pub fn print(result: impl AsRef<[u8]>) -> Result<(), Error> {
    match write_and_flush(result.as_ref()) {
        Ok(()) => Ok(()),
        // A reader such as `head` closes the pipe once it has read enough, which is no failure.
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(cause) => Err(Error::new(UnwritableOutput(cause))),
    }
}

fn write_and_flush(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}

/// Writes one line to standard error.
pub fn note(message: impl Display) {
    // If standard error is closed, there is nowhere left to report the failure.
    _ = writeln!(io::stderr().lock(), "milieu: {message}");
}

/// Writes a warning to standard error.
pub fn warning(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// Writes an error to standard error.
pub fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}
