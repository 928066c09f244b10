//! The settings that a schema has, and the documents that `milieu example` makes of them.
//!
//! The `inputs` module uses their names to suggest a fix for a missing value or a mistyped variable.

mod dotenv;
mod markdown;
mod toml;

use clap::ValueEnum;
use milieu::{Path, Value};
use milieu_sources::files::Prefix;

use crate::schema::{Place, Schema};

/// The most segments in a setting's path.
const MAX_DEPTH: usize = 6;
/// Stands in a path for the key of a map's entry.
const ANY_KEY: &str = "name";

#[derive(Clone, Copy, ValueEnum)]
pub enum ExampleFormat {
    /// A .env.example
    Dotenv,
    /// A table for each section
    Markdown,
    /// A commented file to fill in
    Toml,
}

pub fn render(schema: &Schema, prefix: &Prefix, format: ExampleFormat) -> String {
    match format {
        ExampleFormat::Dotenv => dotenv::render(settings(schema), prefix),
        ExampleFormat::Markdown => markdown::render(&sections(schema), prefix),
        ExampleFormat::Toml => toml::render(&sections(schema), prefix),
    }
}

/// A value that the schema names, and that one environment variable can set.
#[derive(Clone)]
pub struct Setting<'a> {
    pub path: Path,
    place: Place<'a>,
    /// Whether the schema requires this value, and every object between it and the top or an item.
    is_required: bool,
}

/// An object whose members the schema names.
struct Section<'a> {
    /// The object itself. A list's item has the index 0, and a map's entry the key [`ANY_KEY`].
    whole: Setting<'a>,
    /// For each segment of the path, what it stands for.
    steps: Vec<Step>,
    /// The members that are no sections.
    settings: Vec<Setting<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Field,
    Item,
    Entry,
}

/// Every setting of the schema that lies in no list or map, in the order of their paths.
pub fn settings(schema: &Schema) -> Vec<Setting<'_>> {
    let sections = sections(schema).into_iter().filter(|it| !it.is_repeated());
    let mut settings: Vec<_> = sections.flat_map(|section| section.settings).collect();
    settings.sort_by(|a, b| a.path.cmp(&b.path));
    settings
}

/// The top, and then each section before those inside it.
fn sections(schema: &Schema) -> Vec<Section<'_>> {
    let top = Setting {
        path: Path::root(),
        place: schema.root(),
        is_required: true,
    };
    let mut sections = Vec::new();
    add_sections(top, Vec::new(), &[], &mut sections);
    sections
}

/// `around` has the places of the sections that `whole` lies in. One that comes again is not entered.
fn add_sections<'a>(
    whole: Setting<'a>,
    steps: Vec<Step>,
    around: &[Place<'a>],
    sections: &mut Vec<Section<'a>>,
) {
    let around = [around, std::slice::from_ref(&whole.place)].concat();
    let is_section = |it: &Setting<'a>| {
        let is_recursive = around
            .iter()
            .any(|outer| outer.has_same_properties(&it.place));
        it.path.segments().len() < MAX_DEPTH && !it.place.properties().is_empty() && !is_recursive
    };
    let mut settings = Vec::new();
    let mut inner_sections = Vec::new();
    for member in whole.members() {
        let mut inner = member.clone();
        let mut inner_steps = [&steps[..], &[Step::Field]].concat();
        if !is_section(&member) {
            settings.push(member);
        }
        while !is_section(&inner)
            && let Some((step, element)) = inner.element()
        {
            inner = element;
            inner_steps.push(step);
        }
        if is_section(&inner) {
            inner_sections.push((inner, inner_steps));
        }
    }
    sections.push(Section {
        whole,
        steps,
        settings,
    });
    for (inner, inner_steps) in inner_sections {
        add_sections(inner, inner_steps, &around, sections);
    }
}

impl Section<'_> {
    /// Whether the section is, or lies in, a list's item or a map's entry.
    fn is_repeated(&self) -> bool {
        self.steps.iter().any(|step| *step != Step::Field)
    }
}

impl<'a> Setting<'a> {
    fn members(&self) -> Vec<Self> {
        let mut properties = self.place.properties();
        properties.retain(|(_, place)| place.alias_of().is_none());
        let required = self.place.required();
        let to_member = |(name, place)| Self {
            path: self.path.child(name),
            place,
            is_required: self.is_required && required.contains(name),
        };
        properties.into_iter().map(to_member).collect()
    }

    /// The item of this list, or the entry of this map.
    fn element(&self) -> Option<(Step, Self)> {
        let (step, segment) = if self.place.keyword("items").is_some() {
            (Step::Item, "0")
        } else if self.place.is_map_key(ANY_KEY) {
            (Step::Entry, ANY_KEY)
        } else {
            return None;
        };
        let element = Self {
            path: self.path.child(segment),
            place: self.place.child(segment)?,
            is_required: true,
        };
        (self.path.segments().len() < MAX_DEPTH).then_some((step, element))
    }

    fn name(&self) -> &str {
        self.path.segments().next_back().unwrap_or_default()
    }

    fn description(&self) -> &'a str {
        let description = self.place.keyword("description");
        description.and_then(Value::as_str).unwrap_or_default()
    }

    fn default(&self) -> Option<&'a Value> {
        self.place.keyword("default").filter(|it| !it.is_null())
    }

    /// For example `one of light, dark`, or `string, such as "1h"`.
    fn allowed_values(&self) -> String {
        let allowed = describe_type(&self.place);
        match self.place.example() {
            Some(example) => format!("{allowed}, such as \"{example}\""),
            None => allowed,
        }
    }

    /// For example `Required; integer`.
    fn summary(&self) -> String {
        let necessity = if self.is_required {
            "Required"
        } else {
            "Optional"
        };
        format!("{necessity}; {}", self.allowed_values())
    }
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
fn describe_type(place: &Place<'_>) -> String {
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
