//! What each subcommand does.

use std::path::Path as FilePath;

use clap::CommandFactory;
use milieu::{Document, Error, Path, SizeLimit};
use milieu_sources::__private::read_file;

use crate::args::{Cli, Command, Inputs, Then};
use crate::output::{files, page, process, script};
use crate::schema::Schema;
use crate::terminal::{Failure, print, say};
use crate::{example, inputs};

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Print(inputs) => print(json(&inputs::load(&inputs)?.values()).as_bytes()),
        Command::Explain { path, inputs } => explain(&path.unwrap_or_default(), &inputs),
        Command::Check(inputs) => {
            inputs::load(&inputs).and_then(|_| print(b"The configuration has no problems.\n"))
        }
        Command::Inject {
            page,
            out,
            base_href,
            inputs,
            then,
        } => {
            publish(out.as_ref().unwrap_or(&page), &inputs, &then, |values| {
                // The page holds an earlier run's block, which may be as large as a document, and escaped.
                let html = read_file(&page, SizeLimit::new(64 << 20))?;
                page::inject(&html, &values.to_inline_json(), base_href.as_deref())
                    .map_err(|cause| Error::new(format!("{} {cause}", page.display())))
            })
        }
        Command::Write {
            output,
            global,
            inputs,
            then,
        } => publish(&output, &inputs, &then, |values| {
            Ok(global
                .as_ref()
                .map_or_else(|| json(values), |name| script::set_global(name, values))
                .into_bytes())
        }),
        Command::Example { schema, prefix } => {
            print(example::write(&Schema::read(&schema)?, &prefix).as_bytes())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "milieu", &mut script);
            print(&script)
        }
    }
}

fn json(values: &Document) -> String {
    values.to_json_pretty() + "\n"
}

fn explain(path: &Path, inputs: &Inputs) -> Result<(), Failure> {
    let explanations = inputs::load(inputs)?.environment.explain(path)?;
    if explanations.is_empty() && !path.is_root() {
        return Err(Error::new(format!(
            "the environment property \"{path}\" is not defined"
        ))
        .into());
    }
    print(
        explanations
            .iter()
            .map(|explanation| format!("{explanation}\n"))
            .collect::<String>()
            .as_bytes(),
    )
}

/// Writes an output and becomes the next command, or does neither.
fn publish(
    output: &FilePath,
    inputs: &Inputs,
    then: &Then,
    render: impl Fn(&Document) -> Result<Vec<u8>, Error>,
) -> Result<(), Failure> {
    if inputs::file_names(inputs)?
        .iter()
        .any(|input| files::is_same_file(input, output))
    {
        let output = output.display();
        return Err(Failure::Usage(format!(
            "{output} is both an input and the output, so it would keep the last run's values; write to another file"
        )));
    }
    let loaded = inputs::load(inputs)?;
    let values = loaded.values();
    let inline_json = values.to_inline_json();
    // The app would refuse it.
    SizeLimit::default().check("the configuration", inline_json.len())?;
    let content = render(&values)?;
    process::check(&then.command)?;
    files::replace(output, &content)?;
    // An empty block still keeps the app from its fallback, and a mistyped prefix gives just that.
    if inline_json == "{}" {
        let hint = inputs
            .prefix
            .last()
            .map(|prefix| format!("; set a variable that starts with {}", prefix.as_str()));
        say(format_args!(
            "warning: {} gets no values, since no input supplies one{}",
            output.display(),
            hint.unwrap_or_default()
        ));
    }
    for (path, variable) in loaded.set_by_variables.iter().filter(|_| !then.quiet) {
        say(format_args!("{path} is set by {variable}"));
    }
    Ok(process::replace_with(&then.command)?)
}
