//! Reading one input file, and saying what it seems to be if it is not what its name says.

use std::path::Path;

use milieu::{Document, Error, SizeLimit};
use milieu_sources::files::{Format, read_file, read_limited};

use crate::args::InputFormat;
use crate::terminal::is_dash;

#[derive(Debug, thiserror::Error)]
#[error("{cause}; {hint}")]
struct WithHint {
    #[source]
    cause: Error,
    hint: &'static str,
}

/// The format that a file's name ends in, or else the one that is given `otherwise`.
pub fn format_of(path: &Path, otherwise: InputFormat) -> Format {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match (extension.to_str(), otherwise) {
        (Some("json"), _) => Format::Json,
        (Some("toml"), _) => Format::Toml,
        (Some("yaml" | "yml"), _) | (_, InputFormat::Yaml) => Format::Yaml,
        (_, InputFormat::Toml) => Format::Toml,
        (_, InputFormat::Json) => Format::Json,
    }
}

/// Reads the values in a file, or on standard input for `-`, with the warnings about them.
pub fn read_document(path: &Path, format: Format) -> Result<(Document, Vec<Error>), Error> {
    let name = display_name(path);
    let limit = SizeLimit::default();
    let bytes = if is_dash(path) {
        read_limited(&name, std::io::stdin().lock(), limit)?
    } else {
        read_file(path, limit).map_err(|cause| {
            let hint = "Docker makes a folder where the file that it should mount is missing";
            with_hint(cause, path.is_dir().then_some(hint))
        })?
    };
    format.parse(&name, &bytes, limit).map_err(|cause| {
        let text = Document::decode(&name, &bytes).unwrap_or_default();
        let hint = hint_for(path, text.trim_start());
        with_hint(cause, hint.filter(|_| format == Format::Json))
    })
}

/// The name of an input file in messages.
pub fn display_name(path: &Path) -> String {
    if is_dash(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

fn with_hint(cause: Error, hint: Option<&'static str>) -> Error {
    match hint {
        Some(hint) => Error::new(WithHint { cause, hint }),
        None => cause,
    }
}

/// What a file that is no JSON seems to be, and what to do about that.
fn hint_for(path: &Path, text: &str) -> Option<&'static str> {
    const SCRIPT_STARTS: [&str; 6] = [
        "window",
        "export ",
        "const ",
        "var ",
        "module.",
        "(function",
    ];
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let first_line = text.lines().find(|line| !line.starts_with('#'))?;
    let first_word = first_line.split_whitespace().next().unwrap_or_default();

    if extension == "js" || SCRIPT_STARTS.iter().any(|it| text.starts_with(it)) {
        Some("it seems to be a script, so put only its object in a JSON file")
    } else if text.starts_with('{') {
        has_dollar_outside_quotes(text).then_some(
            "put each placeholder in quotes, and it takes the type of the value beneath it or of \
             the schema",
        )
    } else if first_word.ends_with(':') || first_word == "---" {
        Some(
            "it seems to be YAML, which is read from a file whose name ends in .yaml, or with --format yaml",
        )
    } else if first_line.split_whitespace().nth(1) == Some("=") {
        Some(
            "it seems to be TOML, which is read from a file whose name ends in .toml, or with --format toml",
        )
    } else if first_word.contains('=') {
        Some("it seems to hold variables, so pass it with --env-file")
    } else {
        None
    }
}

fn has_dollar_outside_quotes(json: &str) -> bool {
    let without_escapes = json.replace("\\\\", "").replace("\\\"", "");
    let mut outside_quotes = without_escapes.split('"').step_by(2);
    outside_quotes.any(|part| part.contains('$'))
}
