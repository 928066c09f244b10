//! The link between the environment's watchers and the reactive graph.

use std::sync::Mutex;

use leptos::prelude::*;
use milieu::__private::{lock, on_stale, tracked};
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
    // A page is rendered once, so on a server a memo and a watcher would only cost time.
    #[cfg(all(feature = "ssr", not(target_family = "wasm")))]
    if milieu::__private::is_on_server(&environment) {
        return Signal::derive(move || read(&environment.snapshot()));
    }
    memo(environment, read).into()
}

pub(crate) fn memo<T: PartialEq + Send + Sync + 'static>(
    environment: Environment,
    read: Box<dyn Fn(&Snapshot) -> T + Send + Sync>,
) -> ArcMemo<T> {
    let link = Link {
        environment,
        stale: ArcTrigger::new(),
        watching: Mutex::new(None),
    };
    ArcMemo::new(move |_| {
        let snapshot = link.begin();
        let value = read(&snapshot);
        link.end(&snapshot);
        value
    })
}

/// The part of a hook that is the same for every type of value.
struct Link {
    environment: Environment,
    stale: ArcTrigger,
    watching: Mutex<Option<Subscription>>,
}

impl Link {
    fn begin(&self) -> Snapshot {
        self.stale.track();
        tracked(&self.environment)
    }

    fn end(&self, snapshot: &Snapshot) {
        let stale = self.stale.clone();
        let subscription = on_stale(&self.environment, snapshot, move || stale.notify());
        *lock(&self.watching) = Some(subscription);
    }
}
