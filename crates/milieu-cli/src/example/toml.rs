//! The settings as a TOML file to fill in.
//!
//! Every value is commented out, so the file as it is printed changes nothing.

use milieu::Value;
use milieu_sources::files::Prefix;

use super::{Section, Setting, Step, push_comment};

const HOW_TO: &str = "# To set a value, uncomment its line and the header of its table.\n";

pub(super) fn render(sections: &[Section<'_>], prefix: &Prefix) -> String {
    let mut blocks = vec![HOW_TO.to_owned()];
    for section in sections {
        let mut head = String::new();
        push_comment(&mut head, section.whole.description());
        head += &header(section);
        blocks.push(head);
        for setting in &section.settings {
            // A list or map of tables is written by their headers, which TOML allows no key beside.
            let has_tables = sections
                .iter()
                .any(|it| it.whole.path.starts_with(&setting.path));
            blocks.push(comments(setting, prefix) + &assignment(setting, has_tables));
        }
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn header(section: &Section<'_>) -> String {
    let segments = section.whole.path.segments().zip(&section.steps);
    let keys: Vec<String> = segments
        .filter(|(_, step)| **step != Step::Item)
        .map(|(it, _)| key(it))
        .collect();
    let keys = keys.join(".");
    // A header alone would switch an optional section on.
    let is_needed = section.whole.is_required && !section.is_repeated();
    let comment = if is_needed { "" } else { "# " };
    match section.steps.last() {
        None => String::new(),
        Some(Step::Item) => format!("{comment}[[{keys}]]\n"),
        Some(Step::Field | Step::Entry) => format!("{comment}[{keys}]\n"),
    }
}

fn comments(setting: &Setting<'_>, prefix: &Prefix) -> String {
    let mut entry = String::new();
    push_comment(&mut entry, setting.description());
    let variable = prefix.variable_name(&setting.path);
    push_comment(
        &mut entry,
        &format!("{}. Variable: {variable}", setting.summary()),
    );
    entry
}

fn assignment(setting: &Setting<'_>, has_tables: bool) -> String {
    let (name, default) = (key(setting.name()), setting.default().map(to_toml));
    match default {
        Some(default) if has_tables => {
            format!("# See the tables of {name} below. Default: {default}\n")
        }
        None if has_tables => format!("# See the tables of {name} below.\n"),
        Some(default) => format!("# {name} = {default}\n"),
        None => format!("# {name} = {}\n", blank(setting)),
    }
}

/// A value of the setting's type, to be replaced.
fn blank(setting: &Setting<'_>) -> &'static str {
    match setting.place.types()[..] {
        ["boolean"] => "false",
        ["integer" | "number"] => "0",
        ["array"] => "[]",
        ["object"] => "{}",
        _ => "\"\"",
    }
}

/// JSON's texts and numbers are TOML's too. TOML has no `null`, so that is left out.
fn to_toml(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            let items: Vec<String> = items
                .iter()
                .filter(|it| !it.is_null())
                .map(to_toml)
                .collect();
            format!("[{}]", items.join(", "))
        }
        Value::Object(members) => {
            let members = members.iter().filter(|(_, it)| !it.is_null());
            let members: Vec<String> = members
                .map(|(name, it)| format!(" {} = {}", key(name), to_toml(it)))
                .collect();
            format!("{{{} }}", members.join(","))
        }
        scalar => scalar.to_string(),
    }
}

fn key(name: &str) -> String {
    let is_bare = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '-');
    if !name.is_empty() && name.chars().all(is_bare) {
        return name.to_owned();
    }
    Value::from(name).to_string()
}
