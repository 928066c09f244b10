//! One row of the panel's table of values.

use milieu::adapter::FieldDescription;
use milieu::spelling::find;
use milieu::{Document, Explanation, Path, Provenance, Value};

use super::standing::SOURCE_ID;

/// One value in a [`Report`](super::Report).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// Where the value lies.
    pub path: Path,
    /// The content of the value's input field: text as it is, and anything else as JSON.
    pub text: String,
    /// Set for a boolean, which gets a checkbox instead of a text field.
    pub switch: Option<bool>,
    /// The value's source, with its URL, file or environment variable.
    pub source: String,
    /// The values of other layers that this one hides, each with its source.
    pub hides: Vec<String>,
    /// Whether the value is one of the inspector's overrides.
    pub is_overridden: bool,
    /// The doc comment of the value's field, or nothing.
    pub doc: String,
    /// For an enum, which gets a list instead of a text field: its words. The row's text is always
    /// among them.
    pub choices: Vec<String>,
    /// Set if the typed configuration has no field for the value, to a sentence that says so.
    pub remark: Option<String>,
    /// The name of the environment variable that sets the value. `None` where there is a remark.
    pub variable: Option<String>,
}

impl Row {
    pub(super) fn of_unset(field: &FieldDescription) -> Self {
        let mut row = Self {
            path: field.path.clone(),
            source: "not set".into(),
            ..Self::default()
        };
        row.describe(field);
        row
    }

    pub(super) fn describe(&mut self, field: &FieldDescription) {
        self.doc = field.doc.into();
        if field.is_boolean && self.switch.is_none() {
            let value = Document::from(Value::String(self.text.clone()));
            self.switch = value.read().ok().map(|value| value == Some(true));
        }
        self.choices = field.choices.iter().map(ToString::to_string).collect();
        if let Some(choice) = find(&self.text, field.choices.iter().copied()) {
            self.text = choice.to_owned();
        } else if !self.choices.is_empty() {
            self.choices.insert(0, self.text.clone());
        }
    }

    pub(super) fn new(explanation: &Explanation) -> Self {
        let shown = explanation.shown();
        let is_overridden = shown.source_id() == SOURCE_ID;
        let text = match shown.value() {
            Some(Value::String(text)) => text,
            _ => shown.to_json().unwrap_or_else(|| "(private)".into()),
        };
        let source = match shown.name() {
            Some(name) if !is_overridden => format!("{} ({name})", shown.source_id()),
            _ => shown.source_id().into(),
        };
        Self {
            path: explanation.path().clone(),
            text,
            switch: as_switch(explanation),
            source,
            hides: explanation
                .hidden()
                .iter()
                .map(ToString::to_string)
                .collect(),
            is_overridden,
            ..Self::default()
        }
    }

    /// `search` is in lower case. A path is found in any spelling, and by its variable's name.
    pub(super) fn matches(&self, search: &str) -> bool {
        let names = [Some(self.path.to_string()), self.variable.clone()];
        let letters = letters_of(search);
        let has_letters =
            |name: &String| !letters.is_empty() && letters_of(name).contains(&letters);
        let texts = [&self.text, &self.source, &self.doc];
        names.iter().flatten().any(has_letters)
            || texts.iter().any(|it| it.to_lowercase().contains(search))
    }
}

fn letters_of(name: &str) -> String {
    name.replace(['_', '-', '.', ' ', '[', ']'], "")
        .to_lowercase()
}

/// An environment variable gives text, which is a flag all the same if it hides a boolean.
fn as_switch(explanation: &Explanation) -> Option<bool> {
    let is_boolean = |hidden: &Provenance| matches!(hidden.value(), Some(Value::Bool(_)));
    match explanation.shown().value()? {
        Value::Bool(value) => Some(value),
        text @ Value::String(_) if explanation.hidden().iter().any(is_boolean) => {
            Document::from(text).read().ok()?
        }
        _ => None,
    }
}
