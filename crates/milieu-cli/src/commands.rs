//! The subcommands. `main` calls [`run`] with the one that the command line names.

use std::path::{Path as FilePath, PathBuf};

use clap::CommandFactory;
use clap_complete::Shell;
use milieu::{Error, Path};
use milieu_sources::html::BaseHref;

use crate::args::{Cli, Command, Inputs};
use crate::failure::{Failure, UsageError};
use crate::findings::Findings;
use crate::inputs::Loaded;
use crate::publish::{Format, Output, pretty_json, publish};
use crate::{example, inputs, terminal};

#[derive(Debug, thiserror::Error)]
#[error("the setting \"{0}\" is not defined")]
struct NotDefined<'a>(&'a Path);

/// Runs one subcommand. Does not return if the process becomes the command after `--`.
pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Print(inputs) => print(&inputs),
        Command::Explain { path, inputs } => explain(&path.unwrap_or_default(), &inputs),
        Command::Check(inputs) => check(&inputs),
        Command::Inject {
            pages,
            out,
            base_href,
            inputs,
            afterwards,
        } => {
            let outputs = page_outputs(&pages, out.as_deref(), base_href.as_ref())?;
            publish(&outputs, &inputs, &afterwards)
        }
        Command::Write {
            output,
            global,
            inputs,
            afterwards,
        } => {
            let format = match &global {
                Some(global) => Format::Script { global },
                None => Format::Json,
            };
            publish(
                &[Output {
                    path: &output,
                    format,
                }],
                &inputs,
                &afterwards,
            )
        }
        Command::Example {
            schema,
            prefix,
            format,
        } => {
            let schema = inputs::read_schema(&schema)?;
            terminal::print(example::render(&schema, &prefix, format))?;
            Ok(())
        }
        Command::Completions { shell } => completions(shell),
    }
}

fn page_outputs<'a>(
    pages: &'a [PathBuf],
    out: Option<&'a FilePath>,
    base_href: Option<&'a BaseHref>,
) -> Result<Vec<Output<'a>>, UsageError> {
    if out.is_some() && pages.len() > 1 {
        return Err(UsageError::OutForSeveralPages);
    }
    let to_output = |source: &'a PathBuf| Output {
        path: out.unwrap_or(source),
        format: Format::Page { source, base_href },
    };
    Ok(pages.iter().map(to_output).collect())
}

fn print(inputs: &Inputs) -> Result<(), Failure> {
    let (loaded, findings) = load_for_app(inputs)?;
    findings.settle(inputs.strict)?;
    let values = loaded.values();
    terminal::print(pretty_json(&values))?;
    Ok(())
}

fn check(inputs: &Inputs) -> Result<(), Failure> {
    let (loaded, findings) = load_for_app(inputs)?;
    for note in &loaded.notes_on_unknown_keys {
        terminal::note(note);
    }
    let has_warnings = findings.has_warnings();
    findings.settle(inputs.strict)?;
    terminal::print("The configuration has no problems.\n")?;
    if has_warnings {
        terminal::print("With --strict, each warning above would count as a problem.\n")?;
    }
    Ok(())
}

fn load_for_app(inputs: &Inputs) -> Result<(Loaded, Findings), Failure> {
    let mut findings = Findings::default();
    let loaded = inputs::load(inputs, &mut findings)?;
    loaded.warn_if_empty("the app", inputs, &mut findings);
    Ok((loaded, findings))
}

/// Explains whatever could be read, also if there are problems, since it is needed most then.
fn explain(path: &Path, inputs: &Inputs) -> Result<(), Failure> {
    let mut findings = Findings::default();
    let loaded = inputs::load(inputs, &mut findings)?;
    let explanations = loaded.environment.explain(path)?;
    if explanations.is_empty() && !path.is_root() {
        findings.problems.push(Error::new(NotDefined(path)));
    }
    let text: String = explanations
        .iter()
        .map(|explanation| format!("{explanation}\n"))
        .collect();
    terminal::print(text)?;
    findings.settle(inputs.strict)
}

fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "milieu", &mut script);
    terminal::print(script)?;
    Ok(())
}
