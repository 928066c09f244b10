//! Reading one JSON input, and saying what it seems to be if it is no JSON.

use std::path::Path;

use milieu::{Document, Error, SizeLimit};
use milieu_sources::files::{read_file, read_limited};

use crate::terminal::is_dash;

#[derive(Debug, thiserror::Error)]
#[error("{cause}; {hint}")]
struct WithHint {
    #[source]
    cause: Error,
    hint: &'static str,
}

/// Reads the JSON object in a file, or on standard input for `-`.
pub fn read_document(path: &Path) -> Result<Document, Error> {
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
    Document::parse(&name, &bytes).map_err(|cause| {
        let text = Document::decode(&name, &bytes).unwrap_or_default();
        with_hint(cause, hint_for(path, text.trim_start()))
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

    if extension == "toml" {
        Some("it seems to be TOML, so convert it to JSON first")
    } else if extension == "js" || SCRIPT_STARTS.iter().any(|it| text.starts_with(it)) {
        Some("it seems to be a script, so put only its object in a JSON file")
    } else if text.starts_with('{') {
        has_dollar_outside_quotes(text).then_some(
            "put each placeholder in quotes, and it takes the type of the value beneath it or of \
             the schema",
        )
    } else if extension == "yml"
        || extension == "yaml"
        || first_word.ends_with(':')
        || first_word == "---"
    {
        Some("it seems to be YAML, so convert it to JSON first")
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
