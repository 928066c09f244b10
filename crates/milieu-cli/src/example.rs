//! The environment variables that a schema has a place for.
//!
//! `milieu example` prints them as a `.env.example` with [`render`]. The `inputs` module uses their
//! names to suggest a fix for a missing value or a mistyped variable.

use milieu::{Path, Value};
use milieu_sources::files::Prefix;

use crate::schema::{Place, Schema};

/// The most segments in a setting's path. Without a limit, a recursive schema would have no end.
const MAX_DEPTH: usize = 6;

/// A value that the schema names, and that one environment variable can set.
pub struct Setting<'a> {
    pub path: Path,
    place: Place<'a>,
    /// Whether the schema requires this value and every object above it.
    is_required: bool,
}

/// Every setting of the schema, in the order of their paths.
pub fn settings(schema: &Schema) -> Vec<Setting<'_>> {
    let root = Setting {
        path: Path::root(),
        place: schema.root(),
        is_required: true,
    };
    let mut settings = Vec::new();
    collect_settings_below(&root, &mut settings);
    settings
}

fn collect_settings_below<'a>(parent: &Setting<'a>, settings: &mut Vec<Setting<'a>>) {
    for (name, place) in parent.place.properties() {
        if place.alias_of().is_some() {
            continue;
        }
        let child = Setting {
            path: parent.path.child(name),
            place,
            is_required: parent.is_required && parent.place.requires(name),
        };
        let has_members = !child.place.properties().is_empty();
        if has_members && child.path.segments().len() < MAX_DEPTH {
            collect_settings_below(&child, settings);
        } else {
            settings.push(child);
        }
    }
}

/// The text of a `.env.example`.
///
/// Required variables come first, ready to be filled in. The others are commented out, with their
/// defaults.
pub fn render(schema: &Schema, prefix: &Prefix) -> String {
    let (required, optional): (Vec<_>, Vec<_>) = settings(schema)
        .into_iter()
        .partition(|setting| setting.is_required);
    let entries: Vec<String> = required
        .iter()
        .chain(&optional)
        .map(|setting| render_entry(setting, prefix))
        .collect();
    entries.join("\n")
}

/// The comments and the assignment for one setting.
fn render_entry(setting: &Setting<'_>, prefix: &Prefix) -> String {
    let place = &setting.place;
    let mut entry = String::new();

    if let Some(Value::String(description)) = place.keyword("description") {
        push_comment(&mut entry, description);
    }
    let necessity = if setting.is_required {
        "Required"
    } else {
        "Optional"
    };
    let mut allowed = describe_allowed_values(place);
    if let Some(example) = place.example() {
        allowed += &format!(", such as \"{example}\"");
    }
    push_comment(&mut entry, &format!("{necessity}; {allowed}."));

    let name = prefix.variable_name(&setting.path);
    let default = match place.keyword("default") {
        None | Some(Value::Null) => String::new(),
        Some(default) => quote_if_needed(&to_text(default)),
    };
    if default.starts_with(['\'', '"']) {
        push_comment(&mut entry, "For `docker --env-file`, leave the quotes out.");
    }
    if !setting.is_required {
        entry.push_str("# ");
    }
    entry.push_str(&format!("{name}={default}\n"));
    entry
}

/// Adds each line of `text` as a comment, leaving out empty lines.
fn push_comment(entry: &mut String, text: &str) {
    for line in text.split(['\n', '\r']) {
        if !line.is_empty() {
            entry.push_str(&format!("# {line}\n"));
        }
    }
}

/// For example `one of light, dark`, `integer or string` or `any value`.
fn describe_allowed_values(place: &Place<'_>) -> String {
    let choices: Vec<String> = place
        .choices()
        .into_iter()
        .filter(|choice| !choice.is_null())
        .map(to_text)
        .collect();
    if !choices.is_empty() {
        return format!("one of {}", choices.join(", "));
    }
    let types = place.types();
    if types.is_empty() {
        "any value".to_owned()
    } else {
        types.join(" or ")
    }
}

/// A string without its quotes, or any other value as JSON.
fn to_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// Quotes text that has special characters, so that other tools' `.env` readers agree with ours.
fn quote_if_needed(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_-./:,@".contains(character);
    if text.chars().all(is_plain) {
        return text.to_owned();
    }
    if !text.contains(['\'', '\n', '\r']) {
        return format!("'{text}'");
    }
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\r', "\\r");
    format!("\"{escaped}\"")
}
