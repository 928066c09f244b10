//! What an inspector panel shows and does, for any framework.

mod scopes;

use milieu::__private::{are_twins, is_served, read_text};
use milieu::{
    Document, Environment, Error, Explanation, IntoSource, Path, Setup, Snapshot, SourceStatus,
    Value, json,
};

pub(crate) use scopes::list_scope;
pub use scopes::{ScopeWatch, choices, watch_scopes};

use crate::{WebStorage, platform};

/// The id of the source that holds the overrides.
const ID: &str = "overrides";

/// A page with thousands of rows would freeze; the search finds the rest.
const MOST_ROWS: usize = 200;

/// The entry holds a plain JSON object, merged like any other source. Its format version is in its key.
fn storage() -> WebStorage {
    WebStorage::session("milieu.overrides.v1")
}

pub(crate) fn with_overrides(setup: Setup) -> Setup {
    match cfg!(target_family = "wasm") {
        true => setup.source(storage().id(ID).above_scopes()),
        false => setup,
    }
}

/// Adds the panel's styles to the page, once, in a way that a strict CSP allows.
pub fn style() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| platform::adopt_style_sheet(include_str!("panel.css")));
}

/// All that the panel shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub rows: Vec<Row>,
    /// How many more values match the search.
    pub more: usize,
    pub sources: Vec<SourceStatus>,
}

/// One value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    pub path: Path,
    /// What its input field holds: text as it is, anything else as JSON.
    pub text: String,
    /// For a boolean, which gets a switch instead.
    pub switch: Option<bool>,
    pub source: String,
    pub hides: Vec<String>,
    pub is_overridden: bool,
}

impl Row {
    fn of(explanation: &Explanation) -> Self {
        let shown = explanation.shown();
        let value = shown.value();
        Self {
            path: explanation.path().clone(),
            text: value
                .as_ref()
                .and_then(Value::as_str)
                .map(String::from)
                .or_else(|| shown.to_json())
                .unwrap_or_else(|| "(private)".into()),
            switch: value
                .as_ref()
                .and_then(|value| as_switch(value, explanation)),
            source: match shown.name().filter(|_| shown.source_id() != ID) {
                Some(name) => format!("{} ({name})", shown.source_id()),
                None => shown.source_id().into(),
            },
            hides: explanation
                .hidden()
                .iter()
                .map(ToString::to_string)
                .collect(),
            is_overridden: shown.source_id() == ID,
        }
    }
}

/// A variable gives text, which is a flag all the same if it hides a boolean.
fn as_switch(value: &Value, explanation: &Explanation) -> Option<bool> {
    let hides_boolean = explanation
        .hidden()
        .iter()
        .any(|hidden| hidden.value().is_some_and(|value| value.is_boolean()));
    value
        .as_bool()
        .or_else(|| read_text(value.as_str().filter(|_| hides_boolean)?).ok()?)
}

/// The values whose path, value or source holds `search`, and the status of every source.
pub fn report(snapshot: &Snapshot, search: &str) -> Report {
    let search = search.trim().to_lowercase();
    let matches = |row: &Row| {
        [&row.path.to_string(), &row.text, &row.source]
            .iter()
            .any(|text| text.to_lowercase().contains(&search))
    };
    let mut rows: Vec<Row> = all_values(snapshot)
        .iter()
        .map(Row::of)
        .filter(matches)
        .collect();
    let more = rows.len().saturating_sub(MOST_ROWS);
    rows.truncate(MOST_ROWS);
    Report {
        rows,
        more,
        sources: snapshot.sources(),
    }
}

fn all_values(snapshot: &Snapshot) -> Vec<Explanation> {
    snapshot
        .explain(milieu::Absolute(Path::root()))
        .unwrap_or_default()
}

/// How many overrides this tab has stored, whether or not they could be applied.
pub fn override_count(snapshot: &Snapshot) -> usize {
    fn count(value: &Value) -> usize {
        value
            .as_object()
            .map_or(1, |members| members.values().map(count).sum())
    }
    // Read only so that a watcher runs again when the overrides change.
    _ = (
        snapshot.sources(),
        snapshot.contains_all([milieu::Absolute(Path::root())]),
    );
    if is_served(snapshot) {
        0
    } else {
        stored().map_or(1, |overrides| count(&overrides))
    }
}

/// What the panel's button says.
pub fn button_label(overrides: usize) -> String {
    match overrides {
        0 => "Environment".into(),
        1 => "Environment: 1 override".into(),
        count => format!("Environment: {count} overrides"),
    }
}

/// A source's state, and whether it is required.
pub fn status_label(source: &SourceStatus) -> String {
    format!(
        "{}{}",
        source.state(),
        if source.is_required() {
            ", required"
        } else {
            ""
        }
    )
}

/// Overrides a value for this tab with what was typed: as text if text stands there, else as JSON if it is that.
pub fn set_override(environment: &Environment, path: &Path, typed: &str) -> Result<(), Error> {
    let is_text = matches!(
        environment.get::<Value>(milieu::Absolute(path)),
        Ok(Some(Value::String(_)))
    );
    let value = Document::parse_value(ID, typed)
        .ok()
        .filter(|_| !is_text)
        .map_or_else(|| typed.into(), |json| json.to_value());
    change(environment, &|overrides| {
        *path.segments().fold(overrides, |parent, segment| {
            if !parent.is_object() {
                *parent = json!({});
            }
            &mut parent[segment]
        }) = value.clone();
    })
}

/// Takes back the override that sets `path`.
pub fn remove_override(environment: &Environment, path: &Path) -> Result<(), Error> {
    fn remove(value: &mut Value, segments: &[&str]) {
        let (Some(members), Some((first, rest))) = (value.as_object_mut(), segments.split_first())
        else {
            return;
        };
        members.retain(|key, member| {
            !are_twins(key, first) || {
                remove(member, rest);
                !rest.is_empty() && member.as_object().is_some_and(|inner| !inner.is_empty())
            }
        });
    }
    change(environment, &|overrides| {
        remove(overrides, &path.segments().collect::<Vec<&str>>())
    })
}

/// Takes back all overrides.
pub fn clear_overrides() -> Result<(), Error> {
    storage().clear()
}

fn stored() -> Result<Value, Error> {
    match platform::stored(&storage()) {
        Ok(Some(json)) => Ok(Document::parse(&storage().name(), json.as_bytes())?.to_value()),
        Ok(None) | Err(_) => Ok(json!({})),
    }
}

/// An override that the environment refuses is not kept: it would void all the others.
fn change(environment: &Environment, edit: &dyn Fn(&mut Value)) -> Result<(), Error> {
    let before = stored()?;
    let mut after = before.clone();
    edit(&mut after);
    storage().save(after)?;
    let status = environment
        .snapshot()
        .source(ID)
        .ok_or("this environment was not started with the inspector's overrides")?;
    match status.error() {
        Some(error) => {
            storage()
                .save(before)
                .and(Err(error.problems().first().unwrap_or(error).clone()))
        }
        None => Ok(()),
    }
}
