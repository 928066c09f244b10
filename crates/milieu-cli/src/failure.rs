//! The two ways in which a subcommand fails. `main` prints the failure and chooses the exit code.

use std::path::PathBuf;

use milieu::Error;

/// Why a subcommand failed.
pub enum Failure {
    /// The command line is wrong. The exit code is 2.
    Usage(UsageError),
    /// Something is wrong with the values or files. The exit code is 1.
    Problems(Vec<Error>),
}

/// A mistake on the command line that the argument parser cannot see.
#[derive(Debug, thiserror::Error)]
pub enum UsageError {
    #[error(
        "--env-file only supplies variables, and the output is public: choose among them with \
         --prefix, --map or --template"
    )]
    EnvFileAlone,
    #[error("standard input (-) can be read only once")]
    StandardInputTwice,
    #[error("--out takes one page; leave it out, and each page is changed in place")]
    OutForSeveralPages,
    #[error("{file} needs a profile: pass --profile NAME or set MILIEU_PROFILE")]
    MissingProfile { file: PathBuf },
    #[error(
        "{output} is both an input and the output, so it would keep the last run's values; write \
         to another file"
    )]
    OutputIsInput { output: PathBuf },
}

impl From<UsageError> for Failure {
    fn from(mistake: UsageError) -> Self {
        Self::Usage(mistake)
    }
}

impl From<Error> for Failure {
    fn from(problem: Error) -> Self {
        Self::Problems(vec![problem])
    }
}
