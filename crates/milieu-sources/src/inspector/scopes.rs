//! The scopes that are mounted, so that a panel can show what their children see.

use std::sync::{Arc, Mutex, Weak};

use milieu::__private::{are_related, lock};
use milieu::Environment;

type Listener = dyn Fn() + Send + Sync;

static SCOPES: Mutex<Vec<Environment>> = Mutex::new(Vec::new());
static LISTENERS: Mutex<Vec<Weak<Listener>>> = Mutex::new(Vec::new());

/// Keeps the callback of [`watch_scopes`] alive.
pub type ScopeWatch = Arc<Listener>;

pub(crate) fn list_scope(scope: &Environment, is_mounted: bool) {
    // A server never opens a panel, and its requests should share nothing.
    if !cfg!(target_family = "wasm") {
        return;
    }
    match is_mounted {
        true => lock(&SCOPES).push(scope.clone()),
        false => lock(&SCOPES).retain(|other| other != scope),
    }
    let listeners: Vec<ScopeWatch> = lock(&LISTENERS).iter().filter_map(Weak::upgrade).collect();
    listeners.iter().for_each(|listener| listener());
}

/// Calls `changed` whenever [`choices`] may have changed.
pub fn watch_scopes(changed: impl Fn() + Send + Sync + 'static) -> ScopeWatch {
    let (changed, mut listeners): (ScopeWatch, _) = (Arc::new(changed), lock(&LISTENERS));
    listeners.retain(|listener| listener.strong_count() > 0);
    listeners.push(Arc::downgrade(&changed));
    changed
}

/// The environments that a panel in `own` can show, each with its name. The first is `own`.
pub fn choices(own: &Environment) -> Vec<(String, Environment)> {
    let scopes = lock(&SCOPES)
        .clone()
        .into_iter()
        .filter(|scope| scope != own && are_related(scope, own));
    let named = scopes
        .enumerate()
        .map(|(index, scope)| (format!("Scope {}", index + 1), scope));
    [("App".into(), own.clone())]
        .into_iter()
        .chain(named)
        .collect()
}
