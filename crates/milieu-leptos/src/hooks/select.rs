//! The link between the environment's watchers and the reactive graph.

use std::sync::Mutex;

use leptos::prelude::*;
use milieu::{Environment, Snapshot, Subscription};

use crate::use_environment;

/// A signal of anything that can be read from one [`Snapshot`]. The other hooks are built on it.
///
/// `read` runs again when a value or a signal that it has read changes, and the signal's own
/// subscribers only if the result is then another.
///
/// On a server it reads the request's public values.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Account() -> impl IntoView {
/// let can_sign_in = use_env_select(|snapshot| snapshot.contains_all(["auth.issuer", "auth.clientId"]));
/// # }
/// ```
#[track_caller]
pub fn use_env_select<T: PartialEq + Send + Sync + 'static>(
    read: impl Fn(&Snapshot) -> T + Send + Sync + 'static,
) -> Signal<T> {
    select(use_environment(), Box::new(read))
}

pub(crate) fn select<T: PartialEq + Send + Sync + 'static>(
    environment: Environment,
    read: Box<dyn Fn(&Snapshot) -> T + Send + Sync>,
) -> Signal<T> {
    let stale = ArcTrigger::new();
    let watching: Mutex<Option<Subscription>> = Mutex::new(None);
    Memo::new(move |_| {
        stale.track();
        let stale = stale.clone();
        let (value, subscription) = environment.track(&read, move || stale.notify());
        if let Ok(mut watching) = watching.lock() {
            *watching = Some(subscription);
        }
        value
    })
    .into()
}
