//! The variables that a schema has a place for, and a `.env.example` of them.

use milieu::__private::are_twins;
use milieu::{Path, Value};
use milieu_sources::__private::Prefix;

use crate::schema::{Place, Schema};

pub struct Setting<'a> {
    pub path: Path,
    place: Place<'a>,
    is_required: bool,
}

/// Every value that the schema names.
pub fn settings(schema: &Schema) -> Vec<Setting<'_>> {
    // A schema may refer to itself.
    const DEEPEST: usize = 6;
    let (mut settings, mut left) = (
        Vec::new(),
        vec![Setting {
            path: Path::root(),
            place: schema.root(),
            is_required: true,
        }],
    );
    while let Some(setting) = left.pop() {
        let properties = setting.place.properties();
        if setting.path.is_root()
            || (!properties.is_empty() && setting.path.segments().len() < DEEPEST)
        {
            left.extend(properties.into_iter().rev().map(|(name, place)| Setting {
                path: setting.path.child(name),
                is_required: setting.is_required && setting.place.requires(name),
                place,
            }));
        } else {
            settings.push(setting);
        }
    }
    settings
}

/// The name of the variable that sets `path`: `APP_API__BASE_URL` for `api.baseUrl`.
pub fn variable_name(prefix: &Prefix, path: &Path) -> String {
    let shout = |segment: &str| {
        let (mut name, mut previous) = (String::new(), ' ');
        for character in segment.chars() {
            if character.is_ascii_uppercase()
                && (previous.is_ascii_lowercase() || previous.is_ascii_digit())
            {
                name.push('_');
            }
            name.push(if character == '-' {
                '_'
            } else {
                character.to_ascii_uppercase()
            });
            previous = character;
        }
        if are_twins(&name, segment) {
            name
        } else {
            segment.to_ascii_uppercase()
        }
    };
    format!(
        "{}{}",
        prefix.as_str(),
        path.segments()
            .map(shout)
            .collect::<Vec<String>>()
            .join("__")
    )
}

/// Required variables come first and stand ready to be filled in; the others are commented out, with their defaults.
pub fn write(schema: &Schema, prefix: &Prefix) -> String {
    let mut settings = settings(schema);
    settings.sort_by_key(|setting| !setting.is_required);
    let entry = |Setting {
                     path,
                     place,
                     is_required,
                 }: &Setting<'_>| {
        let description = place
            .keyword("description")
            .and_then(Value::as_str)
            .unwrap_or_default();
        let choices: Vec<String> = place
            .choices()
            .filter(|choice| !choice.is_null())
            .map(plain)
            .collect();
        let kind = match (choices.is_empty(), place.types()) {
            (false, _) => format!("one of {}", choices.join(", ")),
            (true, types) if types.is_empty() => "any value".to_owned(),
            (true, types) => types.join(" or "),
        };
        let facts = format!(
            "{}; {kind}.",
            if *is_required { "Required" } else { "Optional" }
        );
        let comments = description
            .split(['\n', '\r'])
            .chain(facts.split(['\n', '\r']))
            .filter(|line| !line.is_empty());
        let default = place
            .keyword("default")
            .filter(|default| !default.is_null())
            .map(plain)
            .unwrap_or_default();
        let assignment = format!("{}={}\n", variable_name(prefix, path), quoted(&default));
        comments
            .map(|line| format!("# {line}\n"))
            .collect::<String>()
            + if *is_required { "" } else { "# " }
            + &assignment
    };
    settings
        .iter()
        .map(entry)
        .collect::<Vec<String>>()
        .join("\n")
}

fn plain(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

/// Quoted unless it is plain, so that other tools' `.env` readers agree with ours.
fn quoted(text: &str) -> String {
    if text
        .chars()
        .all(|character| character.is_alphanumeric() || "_-./:,@".contains(character))
    {
        text.to_owned()
    } else if text.contains(['\'', '\n', '\r']) {
        format!(
            "\"{}\"",
            text.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('\n', "\\n")
                .replace('\r', "\\r")
        )
    } else {
        format!("'{text}'")
    }
}
