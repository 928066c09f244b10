//! The subcommands `inject` and `write`, which put the values where a web server serves them.

use std::path::{Path as FilePath, PathBuf};

use milieu::{Document, Error, Path, SizeLimit};
use milieu_sources::html::{BaseHref, Template};

use crate::args::{Afterwards, Inputs};
use crate::failure::{Failure, UsageError};
use crate::findings::Findings;
use crate::inputs::{self, InputPaths, Loaded};
use crate::output::{files, process, script};
use crate::terminal::{self, is_dash};

#[derive(Debug, thiserror::Error)]
#[error("{output} is a page, which `write` would replace; use `milieu inject {output}`")]
struct WouldReplacePage {
    output: PathBuf,
}

/// One file to make.
pub struct Output<'a> {
    /// `-` is standard output.
    pub path: &'a FilePath,
    pub format: Format<'a>,
}

pub enum Format<'a> {
    /// The HTML page at `source`, with the values as its inline block and in its slots.
    Page {
        source: &'a FilePath,
        base_href: Option<&'a BaseHref>,
    },
    /// A script that sets the member of `window` that is named `global`.
    Script { global: &'a str },
    /// A JSON document.
    Json,
}

/// Writes the values to each output, then becomes the command after `--`.
///
/// Every check comes before the first write, so that a problem leaves all outputs unchanged.
pub fn publish(
    outputs: &[Output<'_>],
    inputs: &Inputs,
    afterwards: &Afterwards,
) -> Result<(), Failure> {
    check_no_output_is_an_input(outputs, inputs)?;
    let mut findings = Findings::default();
    let loaded = inputs::load(inputs, &mut findings)?;

    let mut contents = Vec::new();
    if findings.problems.is_empty() {
        match render_all(outputs, &loaded, &mut findings) {
            Ok(rendered) => contents = rendered,
            Err(problem) => findings.problems.push(problem),
        }
        // The app loads an empty output without an error, and so does not use its fallback source.
        for output in outputs {
            loaded.warn_if_empty(output.path.display(), inputs, &mut findings);
        }
    }
    findings.settle(inputs.strict)?;
    process::check_program_exists(&afterwards.command)?;

    let mut replacement = files::Replacement::default();
    for (output, content) in outputs.iter().zip(contents) {
        if is_dash(output.path) {
            terminal::print(content)?;
        } else {
            replacement.stage(output.path, &content)?;
        }
    }
    replacement.finish()?;

    if !afterwards.quiet {
        for set in &loaded.set_by_variables {
            terminal::note(format_args!("{} is set by {}", set.path, set.variable));
        }
    }
    process::replace_with(&afterwards.command)?;
    Ok(())
}

fn check_no_output_is_an_input(outputs: &[Output<'_>], inputs: &Inputs) -> Result<(), UsageError> {
    let paths = InputPaths::of(inputs)?;
    for output in outputs.iter().filter(|output| !is_dash(output.path)) {
        if paths
            .all()
            .any(|input| files::is_same_file(input, output.path))
        {
            let output = output.path.to_owned();
            return Err(UsageError::OutputIsInput { output });
        }
    }
    Ok(())
}

/// The bytes of each output.
fn render_all(
    outputs: &[Output<'_>],
    loaded: &Loaded,
    findings: &mut Findings,
) -> Result<Vec<Vec<u8>>, Error> {
    let values = loaded.values();
    let inline_json = values.to_inline_json();
    // The app would refuse a larger document when it starts.
    SizeLimit::default().check("the configuration", inline_json.len())?;

    let mut contents = Vec::new();
    for output in outputs {
        check_name(output, findings)?;
        contents.push(match output.format {
            Format::Page { source, base_href } => {
                render_page(source, base_href, &inline_json, loaded, findings)?
            }
            Format::Script { global } => script::set_global(global, &values).into_bytes(),
            Format::Json => pretty_json(&values).into_bytes(),
        });
    }
    Ok(contents)
}

/// A server chooses a file's type by its name, so that must fit what `write` puts in it.
fn check_name(output: &Output<'_>, findings: &mut Findings) -> Result<(), Error> {
    let name = output.path.display();
    let file = output.path.file_name().unwrap_or_default();
    let file = file.to_string_lossy().to_ascii_lowercase();
    match (
        &output.format,
        file.rsplit_once('.').map(|(_, ending)| ending),
    ) {
        (Format::Page { .. }, _) => {}
        (_, Some("html" | "htm" | "xhtml")) => {
            let output = output.path.to_owned();
            return Err(Error::new(WouldReplacePage { output }));
        }
        (Format::Json, Some("js" | "mjs")) => findings.warn(format_args!(
            "{name} gets JSON, which sets nothing as a script; pass --global NAME"
        )),
        (Format::Script { .. }, Some("json")) => findings.warn(format_args!(
            "{name} gets a script, which is no JSON; leave --global out, or end the name in .js"
        )),
        (_, Some("toml" | "env" | "ini" | "properties" | "xml")) => findings.warn(format_args!(
            "{name} gets JSON or a script, whatever its name says; end the name in .json or .js"
        )),
        _ => {}
    }
    Ok(())
}

fn render_page(
    path: &FilePath,
    base_href: Option<&BaseHref>,
    inline_json: &str,
    loaded: &Loaded,
    findings: &mut Findings,
) -> Result<Vec<u8>, Error> {
    let text_at = |path: &Path| text_for_slot(path, loaded);
    let page = Template::read(path)?.fill(inline_json, base_href, &text_at)?;
    if let Some(url) = page.asset_outside_base {
        findings.warn(format_args!(
            "{} loads {url}, which does not follow --base-href; build with relative URLs \
             (Trunk's public_url = \"./\"), and put <base> before them",
            path.display()
        ));
    }
    for warning in page.warnings {
        findings.warn(warning);
    }
    findings.problems.extend(page.problems);
    Ok(page.html)
}

/// The value at `path` or else the schema's default, which is what the app will show.
fn text_for_slot(path: &Path, loaded: &Loaded) -> Result<Option<String>, Error> {
    match loaded.environment.get(path)? {
        None => Document::from(loaded.schema_default(path)).read(),
        text => Ok(text),
    }
}

pub fn pretty_json(values: &Document) -> String {
    values.to_json_pretty() + "\n"
}
