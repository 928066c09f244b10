//! The settings as a `.env.example`.

use milieu_sources::files::Prefix;

use super::{Setting, push_comment, to_text};

/// Required variables come first, ready to be filled in. The others are commented out, with their
/// defaults.
pub(super) fn render(mut settings: Vec<Setting<'_>>, prefix: &Prefix) -> String {
    settings.sort_by_key(|setting| !setting.is_required);
    let entries: Vec<String> = settings.iter().map(|it| render_entry(it, prefix)).collect();
    entries.join("\n")
}

/// The comments and the assignment for one setting.
fn render_entry(setting: &Setting<'_>, prefix: &Prefix) -> String {
    let mut entry = String::new();
    push_comment(&mut entry, setting.description());
    push_comment(&mut entry, &format!("{}.", setting.summary()));

    let name = prefix.variable_name(&setting.path);
    let default = quote_if_needed(&setting.default().map(to_text).unwrap_or_default());
    if default.starts_with(['\'', '"']) {
        push_comment(&mut entry, "For `docker --env-file`, leave the quotes out.");
    }
    if !setting.is_required {
        entry.push_str("# ");
    }
    entry.push_str(&format!("{name}={default}\n"));
    entry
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
