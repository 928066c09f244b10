//! The subcommands and options of the command line, which `main` parses.
//!
//! The doc comments on `Cli`, on the subcommands and on their fields are the text of `--help`.

mod files;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use milieu::Path;
use milieu_sources::files::Prefix;
use milieu_sources::html::BaseHref;

use crate::example::ExampleFormat;
use files::Files;
pub use files::InputFile;

/// Configures a built web app when its container starts.
///
/// Whatever it writes is public. No variable is read unless a prefix, map or template names it.
#[derive(Parser)]
#[command(
    name = "milieu",
    version,
    after_help = "Examples:
  milieu print --file config.json --prefix APP
  milieu check --prefix APP --schema config.schema.json
  milieu inject index.html --prefix APP -- nginx -g 'daemon off;'

Exit codes: 0 on success, 1 for a problem with the values or files, 2 for wrong usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Prints the merged JSON
    #[command(
        after_help = "Example:\n  milieu print --file config.json --file config.{profile}.json \
                      --profile prod --prefix APP"
    )]
    Print(Inputs),
    /// Prints each value, its source and what it hides
    #[command(after_help = "Example:\n  milieu explain api.url --file config.json --prefix APP")]
    Explain {
        /// Only the values at or below this dotted path
        path: Option<Path>,
        #[command(flatten)]
        inputs: Inputs,
    },
    /// Reports every problem at once
    #[command(
        after_help = "Example:\n  milieu check --env-file prod.env --prefix APP \
                      --schema config.schema.json"
    )]
    Check(Inputs),
    /// Writes the values into pages: as the inline block, and where data-milieu asks for one
    #[command(
        after_help = "Example:\n  milieu inject dist/index.html --prefix APP --base-href /shop/ \
                      -- nginx -g 'daemon off;'"
    )]
    Inject {
        /// The HTML pages
        #[arg(required = true, value_name = "PAGE")]
        pages: Vec<PathBuf>,
        /// Writes here, or to standard output for -, and leaves the page as it is
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
        /// Sets the page's <base>, so that one build runs under any subpath
        #[arg(long, value_name = "PATH", value_parser = BaseHref::new)]
        base_href: Option<BaseHref>,
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        afterwards: Afterwards,
    },
    /// Writes the values as a JSON file, or as a script that sets a global
    #[command(
        after_help = "Examples:\n  milieu write dist/config.json --prefix APP\n  \
                      milieu write dist/env.js --global __env --prefix APP"
    )]
    Write {
        /// The file to write, or - for standard output
        #[arg(value_name = "FILE")]
        output: PathBuf,
        /// Writes a script that sets window.NAME
        #[arg(long, value_name = "NAME", value_parser = parse_global_name)]
        global: Option<String>,
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        afterwards: Afterwards,
    },
    /// Documents a schema's settings: as a .env.example, as Markdown or as a TOML file
    #[command(
        after_help = "Examples:\n  milieu example --schema config.schema.json --prefix APP \
                      > .env.example\n  \
                      milieu example --schema config.schema.json --format markdown > SETTINGS.md"
    )]
    Example {
        /// The JSON Schema
        #[arg(long, value_name = "FILE")]
        schema: PathBuf,
        /// The start of each variable's name
        #[arg(long, value_name = "P", default_value = "APP", value_parser = Prefix::new)]
        prefix: Prefix,
        /// The kind of document
        #[arg(long, value_enum, default_value = "dotenv")]
        format: ExampleFormat,
    },
    /// Prints a shell's completion script
    #[command(after_help = "Example:\n  milieu completions bash > /etc/bash_completion.d/milieu")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Inputs")]
pub struct Inputs {
    #[command(flatten)]
    pub files: Files,
    /// A file whose strings hold $VAR, ${VAR}, ${VAR:-default} or ${VAR:?message}; $$ is a dollar
    #[arg(long, value_name = "F")]
    pub template: Vec<PathBuf>,
    /// A file whose leaves name variables
    #[arg(long, value_name = "F")]
    pub map: Vec<PathBuf>,
    /// Every variable that starts with P: APP_API__BASE_URL sets api.baseUrl
    #[arg(long, value_name = "P", value_parser = Prefix::new)]
    pub prefix: Vec<Prefix>,
    /// A JSON Schema, for spelling, types and validation. It supplies no values
    #[arg(long, value_name = "F")]
    pub schema: Option<PathBuf>,
    /// The format of standard input, and of each file, template or map whose name does not say it
    #[arg(long, value_enum, default_value = "json")]
    pub format: InputFormat,
    /// What {profile} in a file's name stands for [default: $MILIEU_PROFILE]
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    /// Takes this variable, or this path of a file, as it is, though it looks like a secret or a slip
    #[arg(long, value_name = "NAME")]
    pub allow: Vec<String>,
    /// Takes an empty variable as a value, which clears a default
    #[arg(long)]
    pub keep_empty: bool,
    /// Makes each warning an error
    #[arg(long)]
    pub strict: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum InputFormat {
    Json,
    Toml,
    Yaml,
}

#[derive(Args)]
#[command(next_help_heading = "Afterwards")]
pub struct Afterwards {
    /// Does not list the paths that variables set
    #[arg(long, short)]
    pub quiet: bool,
    /// The command that the process becomes on success
    #[arg(last = true)]
    pub command: Vec<OsString>,
}

/// Clap prints the option and the value before this text.
#[derive(Debug, thiserror::Error)]
#[error("it must be a JavaScript name such as __env or APP_CONFIG")]
struct NotJavaScriptName;

/// Checks that the value of `--global` can follow `window.` in a script.
fn parse_global_name(name: &str) -> Result<String, NotJavaScriptName> {
    let is_allowed =
        |character: char| character.is_ascii_alphanumeric() || matches!(character, '_' | '$');
    let starts_with_digit = name.starts_with(|first: char| first.is_ascii_digit());
    if name.is_empty() || starts_with_digit || !name.chars().all(is_allowed) {
        return Err(NotJavaScriptName);
    }
    Ok(name.to_owned())
}
