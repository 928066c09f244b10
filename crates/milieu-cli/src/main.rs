//! The `milieu` command: configures a built web app when its container starts.
//!
//! [`args`] parses the command line and [`commands`] runs the subcommand. Most subcommands merge
//! files and environment variables with [`inputs`], then print the values or write them with
//! [`publish`].

mod args;
mod commands;
mod example;
mod failure;
mod findings;
mod inputs;
mod origins;
mod output;
mod publish;
mod schema;
mod terminal;
mod unknown_keys;
mod validate;

use std::process::ExitCode;

use clap::Parser;

use crate::args::Cli;
use crate::failure::Failure;

fn main() -> ExitCode {
    let cli = Cli::parse();
    match commands::run(cli.command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Usage(mistake)) => {
            terminal::error(mistake);
            ExitCode::from(2)
        }
        Err(Failure::Problems(problems)) => {
            for problem in problems {
                terminal::error(problem);
            }
            ExitCode::FAILURE
        }
    }
}
