//! The content of the panel, as plain data and texts.

use milieu::{Absolute, Document, Explanation, Path, Provenance, Snapshot, SourceStatus, Value};

use super::overrides::SOURCE_ID;

/// A page with thousands of rows would freeze. The search finds the rest.
const MAX_ROWS: usize = 200;

/// All that the panel's tables show. Make one in a selector, so that it follows the environment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The first 200 values that match the search, in the order of their paths.
    pub rows: Vec<Row>,
    /// How many more values match the search.
    pub more: usize,
    /// The status of every source, lowest first.
    pub sources: Vec<SourceStatus>,
}

impl Report {
    /// Reports the values whose path, value or source holds `search`, in any case.
    pub fn new(snapshot: &Snapshot, search: &str) -> Self {
        let search = search.trim().to_lowercase();
        let explanations = snapshot.explain(Absolute(Path::root())).unwrap_or_default();
        let mut rows: Vec<Row> = explanations.iter().map(Row::new).collect();
        rows.retain(|row| row.matches(&search));
        let more = rows.len().saturating_sub(MAX_ROWS);
        rows.truncate(MAX_ROWS);
        Self {
            rows,
            more,
            sources: snapshot.sources(),
        }
    }
}

/// One value in a [`Report`].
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
}

impl Row {
    fn new(explanation: &Explanation) -> Self {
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
        }
    }

    /// `search` is in lower case.
    fn matches(&self, search: &str) -> bool {
        [&self.path.to_string(), &self.text, &self.source]
            .iter()
            .any(|text| text.to_lowercase().contains(search))
    }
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

/// The text on the button that opens the panel, for this many overrides.
pub fn button_label(overrides: usize) -> String {
    match overrides {
        0 => "Environment".into(),
        1 => "Environment: 1 override".into(),
        count => format!("Environment: {count} overrides"),
    }
}

/// A source's state, and whether the source is required: `loaded, required`.
pub fn status_label(source: &SourceStatus) -> String {
    if source.is_required() {
        format!("{}, required", source.state())
    } else {
        source.state().to_string()
    }
}
