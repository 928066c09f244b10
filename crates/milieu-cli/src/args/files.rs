//! The options that name files, each in a required and an optional form.
//!
//! Both forms go into one list, in the order of the command line. Clap's derive cannot say that.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

pub struct Files {
    /// From `--file` and `--optional-file`.
    pub json: Vec<InputFile>,
    /// From `--env-file` and `--optional-env-file`.
    pub env: Vec<InputFile>,
}

pub struct InputFile {
    pub path: PathBuf,
    pub is_optional: bool,
}

/// The name and the help text of each option.
const OPTIONS: [(&str, &str); 4] = [
    ("file", "A JSON, TOML or YAML file, or - for standard input"),
    ("optional-file", "A --file that may be missing"),
    (
        "env-file",
        "Variables for a template, map or prefix, beneath the process's own",
    ),
    ("optional-env-file", "An --env-file that may be missing"),
];

impl Args for Files {
    fn augment_args(command: Command) -> Command {
        command.args(OPTIONS.map(|(name, help)| {
            Arg::new(name)
                .long(name)
                .help(help)
                .value_name("F")
                .action(ArgAction::Append)
                .value_parser(value_parser!(PathBuf))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Files {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self {
            json: in_given_order(matches, "file", "optional-file"),
            env: in_given_order(matches, "env-file", "optional-env-file"),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn in_given_order(matches: &ArgMatches, required: &str, optional: &str) -> Vec<InputFile> {
    let mut files = Vec::new();
    for (option, is_optional) in [(required, false), (optional, true)] {
        let positions = matches.indices_of(option).into_iter().flatten();
        let paths = matches.get_many::<PathBuf>(option).into_iter().flatten();
        for (position, path) in positions.zip(paths.cloned()) {
            files.push((position, InputFile { path, is_optional }));
        }
    }
    files.sort_by_key(|(position, _)| *position);
    files.into_iter().map(|(_, file)| file).collect()
}
