//! The values that a developer has overridden for this tab.
//!
//! They are one JSON object in `sessionStorage`, which is a source above all others.

use milieu::spelling::are_twins;
use milieu::ssr::is_server_view;
use milieu::{
    Absolute, CacheStorage, Document, Environment, Error, IntoSource, Path, Setup, Snapshot, Value,
    json,
};

use crate::page::WebStorage;
use crate::platform::IS_BROWSER;

/// The id of the source that holds the overrides.
pub(super) const SOURCE_ID: &str = "overrides";

#[derive(Debug, thiserror::Error)]
#[error("this environment was not started with the inspector's overrides")]
struct NoOverridesSource;

/// The key holds the version of the entry's format.
fn storage() -> WebStorage {
    WebStorage::session("milieu.overrides.v1")
}

pub(crate) fn with_overrides(setup: Setup) -> Setup {
    if IS_BROWSER {
        setup.source(storage().id(SOURCE_ID).above_scopes())
    } else {
        setup
    }
}

/// How many overrides this tab has stored, whether or not they could be applied.
pub fn override_count(snapshot: &Snapshot) -> usize {
    // These are read only so that a watcher runs again when the overrides change.
    snapshot.sources();
    snapshot.contains_all([Absolute(Path::root())]);

    if is_server_view(snapshot) {
        return 0;
    }
    match stored_overrides() {
        Ok(overrides) => count_values(&overrides),
        // A damaged entry counts, so that the developer sees that there is something to clear.
        Err(_) => 1,
    }
}

fn count_values(value: &Value) -> usize {
    match value {
        Value::Object(members) => members.values().map(count_values).sum(),
        _ => 1,
    }
}

/// Overrides the value at `path` for this tab with the text that the developer has typed.
///
/// That text is taken as JSON if it is JSON, unless the present value is a text. An override that
/// would break the typed configuration is refused.
pub fn set_override(environment: &Environment, path: &Path, typed: &str) -> Result<(), Error> {
    let present = environment.get::<Value>(Absolute(path));
    let is_text = matches!(present, Ok(Some(Value::String(_))));
    let value = match Document::parse_value(SOURCE_ID, typed) {
        Ok(json) if !is_text => json.to_value(),
        _ => typed.into(),
    };
    change_overrides(environment, |overrides| {
        let mut place = overrides;
        for segment in path.segments() {
            if !place.is_object() {
                *place = json!({});
            }
            place = &mut place[segment];
        }
        *place = value;
    })
}

/// Takes back the override that sets `path`.
pub fn remove_override(environment: &Environment, path: &Path) -> Result<(), Error> {
    let segments: Vec<&str> = path.segments().collect();
    change_overrides(environment, |overrides| remove_at(overrides, &segments))
}

/// Removes the value at `segments` in any spelling, and each object that this leaves empty.
fn remove_at(value: &mut Value, segments: &[&str]) {
    let (Some(members), Some((first, rest))) = (value.as_object_mut(), segments.split_first())
    else {
        return;
    };
    members.retain(|key, member| {
        if !are_twins(key, first) {
            return true;
        }
        if rest.is_empty() {
            return false;
        }
        remove_at(member, rest);
        member.as_object().is_some_and(|inner| !inner.is_empty())
    });
}

/// Takes back all overrides.
pub fn clear_overrides() -> Result<(), Error> {
    storage().clear()
}

fn stored_overrides() -> Result<Value, Error> {
    let storage = storage();
    match storage.read() {
        Ok(Some(json)) => Ok(Document::parse(&storage.name(), json.as_bytes())?.to_value()),
        Ok(None) | Err(_) => Ok(json!({})),
    }
}

/// Saves the changed overrides, which their source takes up at once. A change that the environment
/// refuses is undone, since it would void all other overrides after the next reload.
fn change_overrides(
    environment: &Environment,
    change: impl FnOnce(&mut Value),
) -> Result<(), Error> {
    let before = stored_overrides()?;
    let mut after = before.clone();
    change(&mut after);
    storage().save(after)?;

    let Some(status) = environment.snapshot().source(SOURCE_ID) else {
        return Err(Error::new(NoOverridesSource));
    };
    let Some(error) = status.error() else {
        return Ok(());
    };
    storage().save(before)?;
    // The cause alone, without "the environment source … failed to load".
    Err(error.problems().first().unwrap_or(error).clone())
}
