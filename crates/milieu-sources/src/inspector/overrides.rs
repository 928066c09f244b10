//! Changing the values that a developer has overridden for this tab. They are a source above all others.

use milieu::adapter::{describe_fields, problems};
use milieu::ssr::is_server_view;
use milieu::{Absolute, Document, Environment, Error, IntoSource, Path, Setup, Snapshot, Value};

use super::scopes::views_of;
use super::standing::{SOURCE_ID, Standing};
use super::stored::{self, storage};
use crate::platform::IS_BROWSER;

#[derive(Debug, thiserror::Error)]
enum OverrideError {
    #[error("this environment was not started with the inspector's overrides")]
    NoSource,
    #[error("name the path of a setting")]
    NoPath,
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
    // A damaged entry counts, so that the developer sees that there is something to clear.
    stored::read().map_or(1, |overrides| stored::list(&overrides).len())
}

/// Overrides the value at `path`, in any spelling, for this tab with the text that the developer has typed.
///
/// That text is taken as JSON if it is JSON, unless the setting is a text. For any other setting, no text
/// takes the override back. An override that would break the typed configuration of the app or of a mounted
/// scope is refused.
pub fn set_override(environment: &Environment, path: &Path, typed: &str) -> Result<(), Error> {
    if path.is_root() {
        return Err(Error::new(OverrideError::NoPath));
    }
    let (before, views) = (stored::read()?, views_of(environment));
    let (path, view) = locate(path, &before, environment, &views);
    if view.source(SOURCE_ID).is_none() {
        return Err(Error::new(OverrideError::NoSource));
    }
    let is_text = is_text(&view, &path);
    if !is_text && typed.trim().is_empty() {
        return remove_override(environment, &path);
    }
    let value = match Document::parse_value(SOURCE_ID, typed) {
        Ok(json) if !is_text => json.to_value(),
        _ => typed.into(),
    };
    let mut after = before.clone();
    stored::set(&mut after, &path, value)?;

    // The source takes a saved entry up at once, so the views then show what has become of it.
    storage().save(after)?;
    match objection_to(&path, &views, &views_of(environment)) {
        Some(objection) => storage().save(before).and(Err(objection)),
        None => Ok(()),
    }
}

/// Why the override at `path`, which has led from the views `before` to those `after`, must not stay.
fn objection_to(path: &Path, before: &[Snapshot], after: &[Snapshot]) -> Option<Error> {
    let mut refused = Standing::of(after).refused.into_iter();
    if let Some((_, refusal)) = refused.find(|(it, _)| it.starts_with(path) || path.starts_with(it))
    {
        return Some(refusal.reason);
    }
    // A load that is not ready refuses nothing.
    let earlier: Vec<Error> = before.iter().flat_map(problems).collect();
    after
        .iter()
        .flat_map(problems)
        .find(|it| !earlier.contains(it))
}

/// `path` as it is to be stored, and the view that knows most about it.
fn locate(
    path: &Path,
    overrides: &Value,
    environment: &Environment,
    views: &[Snapshot],
) -> (Path, Snapshot) {
    let has_value = |view: &&Snapshot| view.contains_all([Absolute(path)]);
    let view = views.iter().rfind(has_value).cloned();
    let view = view.unwrap_or_else(|| environment.snapshot());
    let present = view.get::<Value>(Absolute(Path::root())).ok().flatten();
    (
        stored::respell(path, overrides, &present.unwrap_or_default()),
        view,
    )
}

fn is_text(view: &Snapshot, path: &Path) -> bool {
    let is_same = |other: &Path| other.starts_with(path) && path.starts_with(other);
    let field = describe_fields(view)
        .into_iter()
        .find(|it| is_same(&it.path));
    let is_string = matches!(
        view.get::<Value>(Absolute(path)),
        Ok(Some(Value::String(_)))
    );
    field.map_or(is_string, |it| it.is_text)
}

/// Takes back the override that sets `path`. If the app cannot do without its value, that stays in force
/// until the page is loaded again.
pub fn remove_override(environment: &Environment, path: &Path) -> Result<(), Error> {
    let mut overrides = stored::read()?;
    let (path, _) = locate(path, &overrides, environment, &views_of(environment));
    stored::remove(&mut overrides, &path.segments().collect::<Vec<_>>());
    storage().save(overrides)
}

/// Takes back all overrides, as [`remove_override`] does one.
pub fn clear_overrides() -> Result<(), Error> {
    storage().clear()
}
