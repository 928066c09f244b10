//! The subcommands. `main` calls [`run`] with the one that the command line names.

use std::path::{Path as FilePath, PathBuf};

use clap::CommandFactory;
use clap_complete::Shell;
use milieu::{Document, Error, Path, SizeLimit};
use milieu_sources::files::read_file;

use crate::args::{Afterwards, Cli, Command, Inputs};
use crate::failure::{Failure, UsageError};
use crate::output::page::PageError;
use crate::output::{files, page, process, script};
use crate::{example, inputs, terminal};

/// A page may hold the inline block of an earlier run. That block can be a document of the largest
/// size, grown several times over by escaping.
const PAGE_SIZE_LIMIT: SizeLimit = SizeLimit::new(64 * 1024 * 1024);

#[derive(Debug, thiserror::Error)]
enum CommandError {
    #[error("the environment property \"{path}\" is not defined")]
    NotDefined { path: Path },
    #[error("{page} {cause}")]
    UnusablePage {
        page: PathBuf,
        #[source]
        cause: PageError,
    },
}

/// Runs one subcommand. Does not return if the process becomes the command after `--`.
pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Print(inputs) => print(&inputs),
        Command::Explain { path, inputs } => explain(&path.unwrap_or_default(), &inputs),
        Command::Check(inputs) => check(&inputs),
        Command::Inject {
            page,
            out,
            base_href,
            inputs,
            afterwards,
        } => {
            let output = out.as_deref().unwrap_or(&page);
            let format = OutputFormat::Page {
                path: &page,
                base_href: base_href.as_deref(),
            };
            publish(output, &format, &inputs, &afterwards)
        }
        Command::Write {
            output,
            global,
            inputs,
            afterwards,
        } => {
            let format = match &global {
                Some(global) => OutputFormat::Script { global },
                None => OutputFormat::Json,
            };
            publish(&output, &format, &inputs, &afterwards)
        }
        Command::Example { schema, prefix } => {
            let schema = inputs::read_schema(&schema)?;
            terminal::print(example::render(&schema, &prefix))?;
            Ok(())
        }
        Command::Completions { shell } => completions(shell),
    }
}

fn print(inputs: &Inputs) -> Result<(), Failure> {
    let values = inputs::load(inputs)?.values();
    terminal::print(pretty_json(&values))?;
    Ok(())
}

fn explain(path: &Path, inputs: &Inputs) -> Result<(), Failure> {
    let loaded = inputs::load(inputs)?;
    let explanations = loaded.environment.explain(path)?;
    if explanations.is_empty() && !path.is_root() {
        let cause = CommandError::NotDefined { path: path.clone() };
        return Err(Error::new(cause).into());
    }
    let text: String = explanations
        .iter()
        .map(|explanation| format!("{explanation}\n"))
        .collect();
    terminal::print(text)?;
    Ok(())
}

fn check(inputs: &Inputs) -> Result<(), Failure> {
    inputs::load(inputs)?;
    terminal::print("The configuration has no problems.\n")?;
    Ok(())
}

fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "milieu", &mut script);
    terminal::print(script)?;
    Ok(())
}

/// Runs `inject` or `write`: writes the values to `output`, then becomes the command after `--`.
///
/// Every check comes before the write, so that a problem leaves `output` unchanged.
fn publish(
    output: &FilePath,
    format: &OutputFormat<'_>,
    inputs: &Inputs,
    afterwards: &Afterwards,
) -> Result<(), Failure> {
    check_output_is_no_input(output, inputs)?;
    let loaded = inputs::load(inputs)?;
    let values = loaded.values();
    let inline_json = values.to_inline_json();
    // The app would refuse a larger document when it starts.
    SizeLimit::default().check("the configuration", inline_json.len())?;
    let content = format.render(&values)?;
    process::check_program_exists(&afterwards.command)?;

    files::replace(output, &content)?;

    if inline_json == "{}" {
        warn_about_empty_output(output, inputs);
    }
    if !afterwards.quiet {
        for set in &loaded.set_by_variables {
            terminal::note(format_args!("{} is set by {}", set.path, set.variable));
        }
    }
    process::replace_with(&afterwards.command)?;
    Ok(())
}

fn check_output_is_no_input(output: &FilePath, inputs: &Inputs) -> Result<(), UsageError> {
    for input in inputs::all_files(inputs)? {
        if files::is_same_file(&input, output) {
            return Err(UsageError::OutputIsInput {
                output: output.to_owned(),
            });
        }
    }
    Ok(())
}

/// A mistyped prefix gives an empty output. The app loads that output without an error, and so
/// does not use its fallback source.
fn warn_about_empty_output(output: &FilePath, inputs: &Inputs) {
    let hint = match inputs.prefix.last() {
        Some(prefix) => format!("; set a variable that starts with {}", prefix.as_str()),
        None => String::new(),
    };
    terminal::warning(format_args!(
        "{} gets no values, since no input supplies one{hint}",
        output.display()
    ));
}

/// The kind of file that `inject` or `write` makes.
enum OutputFormat<'a> {
    /// The HTML page at `path`, with the values as its inline block.
    Page {
        path: &'a FilePath,
        base_href: Option<&'a str>,
    },
    /// A script that sets the member of `window` that is named `global`.
    Script { global: &'a str },
    /// A JSON document.
    Json,
}

impl OutputFormat<'_> {
    /// The bytes of the output file.
    fn render(&self, values: &Document) -> Result<Vec<u8>, Error> {
        match *self {
            Self::Page { path, base_href } => render_page(path, values, base_href),
            Self::Script { global } => Ok(script::set_global(global, values).into_bytes()),
            Self::Json => Ok(pretty_json(values).into_bytes()),
        }
    }
}

fn render_page(
    path: &FilePath,
    values: &Document,
    base_href: Option<&str>,
) -> Result<Vec<u8>, Error> {
    let html = read_file(path, PAGE_SIZE_LIMIT)?;
    page::inject(&html, &values.to_inline_json(), base_href).map_err(|cause| {
        Error::new(CommandError::UnusablePage {
            page: path.to_owned(),
            cause,
        })
    })
}

fn pretty_json(values: &Document) -> String {
    values.to_json_pretty() + "\n"
}
