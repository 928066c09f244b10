//! The scopes that are mounted, so that a panel can show the values that their children see.

use std::fmt::{self, Debug};
use std::sync::{Arc, Mutex, Weak};

use milieu::adapter::{have_same_root, scope_name};
use milieu::{Environment, Snapshot};

use crate::platform::IS_BROWSER;
use crate::sync::lock;

type Listener = dyn Fn() + Send + Sync;

// A server never opens a panel, and its requests should share nothing, so there these stay empty.
static SCOPES: Mutex<Vec<Environment>> = Mutex::new(Vec::new());
static LISTENERS: Mutex<Vec<Weak<Listener>>> = Mutex::new(Vec::new());

pub(crate) fn add_scope(scope: &Environment) {
    if IS_BROWSER {
        lock(&SCOPES).push(scope.clone());
        notify_listeners();
    }
}

pub(crate) fn remove_scope(scope: &Environment) {
    if IS_BROWSER {
        lock(&SCOPES).retain(|other| other != scope);
        notify_listeners();
    }
}

fn notify_listeners() {
    // A copy, so that no lock is held while the listeners run.
    let listeners: Vec<Arc<Listener>> = lock(&LISTENERS).iter().filter_map(Weak::upgrade).collect();
    for listener in listeners {
        listener();
    }
}

/// Keeps the callback of [`watch_scopes`] alive. Store it for as long as the panel is open.
#[must_use = "dropping it ends the watch"]
pub struct ScopeWatch {
    _listener: Arc<Listener>,
}

impl Debug for ScopeWatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ScopeWatch").finish_non_exhaustive()
    }
}

/// Calls `on_change` whenever a scope is mounted or unmounted.
pub fn watch_scopes(on_change: impl Fn() + Send + Sync + 'static) -> ScopeWatch {
    let listener: Arc<Listener> = Arc::new(on_change);
    let mut listeners = lock(&LISTENERS);
    listeners.retain(|other| other.strong_count() > 0);
    listeners.push(Arc::downgrade(&listener));
    ScopeWatch {
        _listener: listener,
    }
}

/// An environment that the developer can choose for the panel to show.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScopeChoice {
    /// The text in the list of choices: `App`, or a scope's struct or source, as in `Scope Checkout`.
    pub label: String,
    /// The environment to make the [`Report`](super::Report) from.
    pub environment: Environment,
}

/// The choices for a panel in `own`: first `own` itself, and then each mounted scope of its app.
pub fn scope_choices(own: &Environment) -> Vec<ScopeChoice> {
    let mut choices = vec![ScopeChoice {
        label: "App".into(),
        environment: own.clone(),
    }];
    for scope in lock(&SCOPES).iter() {
        if scope != own && have_same_root(scope, own) {
            let number = choices.len();
            let name = scope_name(&scope.snapshot()).unwrap_or_else(|| number.to_string());
            let mut label = format!("Scope {name}");
            if choices.iter().any(|other| other.label == label) {
                label += &format!(" #{number}");
            }
            choices.push(ScopeChoice {
                label,
                environment: scope.clone(),
            });
        }
    }
    choices
}

/// The present values of each of the [choices](scope_choices).
pub(super) fn views_of(own: &Environment) -> Vec<Snapshot> {
    let choices = scope_choices(own).into_iter();
    choices.map(|it| it.environment.snapshot()).collect()
}
