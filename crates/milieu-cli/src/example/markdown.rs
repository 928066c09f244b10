//! The settings as Markdown, with a table for each section.

use milieu_sources::files::Prefix;

use super::{Section, Setting, Step};

const TABLE_HEAD: &str =
    "| Setting | Variable | Type | Default | Description |\n|---|---|---|---|---|\n";

pub(super) fn render(sections: &[Section<'_>], prefix: &Prefix) -> String {
    let mut blocks = Vec::new();
    for section in sections {
        let name = name_of(section);
        if name.is_empty() {
            blocks.push("# Settings\n".to_owned());
        } else {
            blocks.push(format!("## {}\n", code(&name)));
        }
        if !section.whole.description().is_empty() {
            blocks.push(format!("{}\n", section.whole.description()));
        }
        if !section.settings.is_empty() {
            let rows = section.settings.iter().map(|it| row(it, &name, prefix));
            blocks.push(TABLE_HEAD.to_owned() + &rows.collect::<String>());
        }
    }
    blocks.join("\n")
}

/// For example `servers[].tls` or `limits.<name>`.
fn name_of(section: &Section<'_>) -> String {
    let mut name = String::new();
    for (segment, step) in section.whole.path.segments().zip(&section.steps) {
        name += &match step {
            Step::Field => format!(".{segment}"),
            Step::Item => "[]".to_owned(),
            Step::Entry => format!(".<{segment}>"),
        };
    }
    name.strip_prefix('.').unwrap_or_default().to_owned()
}

fn row(setting: &Setting<'_>, section: &str, prefix: &Prefix) -> String {
    let dot = if section.is_empty() { "" } else { "." };
    let default = match setting.default() {
        Some(default) => code(&default.to_string()),
        None if setting.is_required => "required".to_owned(),
        None => "not set".to_owned(),
    };
    let cells = [
        code(&format!("{section}{dot}{}", setting.name())),
        code(&prefix.variable_name(&setting.path)),
        setting.allowed_values(),
        default,
        setting.description().to_owned(),
    ];
    // A row is one line, and a bar ends a cell even inside backticks.
    let cells = cells.map(|it| {
        it.replace("\n\n", "<br>")
            .replace(['\n', '\r'], " ")
            .replace('|', "\\|")
    });
    format!("| {} |\n", cells.join(" | "))
}

fn code(text: &str) -> String {
    let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let ticks = "`".repeat(longest_run + 1);
    let space = if longest_run > 0 { " " } else { "" };
    format!("{ticks}{space}{text}{space}{ticks}")
}
