//! The `milieu` command: configures a built web app when its container starts.

mod args;
mod commands;
mod example;
mod inputs;
mod output;
mod schema;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use terminal::{Failure, say};

fn main() -> ExitCode {
    match commands::run(args::Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Usage(mistake)) => {
            say(format_args!("error: {mistake}"));
            ExitCode::from(2)
        }
        Err(Failure::Problems(problems)) => {
            problems
                .iter()
                .for_each(|problem| say(format_args!("error: {problem}")));
            ExitCode::FAILURE
        }
    }
}
