//! What the command says, and how it fails.

use std::fmt::Display;
use std::io::{self, Write};

use milieu::Error;

pub enum Failure {
    /// Exit code 2.
    Usage(String),
    /// Exit code 1.
    Problems(Vec<Error>),
}

impl From<Error> for Failure {
    fn from(problem: Error) -> Self {
        Self::Problems(vec![problem])
    }
}

/// A line on standard error. If that is closed, there is nobody to tell.
pub fn say(line: impl Display) {
    _ = writeln!(io::stderr().lock(), "milieu: {line}");
}

/// The command's result, on standard output. A reader that has had enough is no failure.
pub fn print(text: &[u8]) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("standard output cannot be written: {cause}")).into())
        }
        _ => Ok(()),
    }
}
