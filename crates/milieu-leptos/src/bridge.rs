//! The bridge from the environment's watchers to signals. The hooks are built on this module.
//!
//! A reader is a function of a [`Snapshot`]. The bridge runs a reader inside a memo and records
//! which paths were read. When the value at one of those paths may have changed, a watcher marks
//! the memo as stale, and the reactive graph runs the reader again.

use std::sync::Mutex;

use milieu::adapter::TrackedRead;
use milieu::ssr::is_on_server;
use milieu::{Environment, Snapshot, Subscription};
use reactive_graph::computed::ArcMemo;
use reactive_graph::signal::ArcTrigger;
use reactive_graph::traits::{Notify, Track};
use reactive_graph::wrappers::read::Signal;

use crate::sync::lock;

/// A constant, so that a browser build links none of the code that only a server runs.
const IS_SERVER_BUILD: bool = cfg!(all(feature = "ssr", not(target_family = "wasm")));

/// Boxed, so that the wasm has one copy of the bridge for each type of value, not for each closure.
type Reader<T> = Box<dyn Fn(&Snapshot) -> T + Send + Sync>;

/// Whether this is a server's render, where a memo or a watcher would only cost time.
pub(crate) fn is_rendered_once(environment: &Environment) -> bool {
    IS_SERVER_BUILD && is_on_server(environment)
}

/// A signal of the result of `read`.
pub(crate) fn select<T: PartialEq + Send + Sync + 'static>(
    environment: Environment,
    read: Reader<T>,
) -> Signal<T> {
    if is_rendered_once(&environment) {
        return Signal::derive(move || read(&environment.snapshot()));
    }
    memo(environment, read).into()
}

/// A memo that runs `read` again after a change to any value or signal that `read` has used.
pub(crate) fn memo<T: PartialEq + Send + Sync + 'static>(
    environment: Environment,
    read: Reader<T>,
) -> ArcMemo<T> {
    let link = Link {
        environment,
        stale: ArcTrigger::new(),
        subscription: Mutex::new(None),
    };
    ArcMemo::new(move |_| {
        let tracked = link.begin_read();
        let value = read(tracked.snapshot());
        link.finish_read(tracked);
        value
    })
}

/// Ties one memo to the environment. Not generic, so that the wasm has this code only once.
struct Link {
    environment: Environment,
    /// The memo tracks this trigger, and the watcher notifies it.
    stale: ArcTrigger,
    /// Keeps the watcher of the latest read alive.
    subscription: Mutex<Option<Subscription>>,
}

impl Link {
    /// Subscribes the running memo to the trigger, and starts to record what the memo reads.
    fn begin_read(&self) -> TrackedRead<'_> {
        self.stale.track();
        TrackedRead::begin(&self.environment)
    }

    /// Watches the paths that were read, in place of those of the previous read.
    fn finish_read(&self, tracked: TrackedRead<'_>) {
        let stale = self.stale.clone();
        let subscription = tracked.finish(move || stale.notify());
        *lock(&self.subscription) = Some(subscription);
    }
}
