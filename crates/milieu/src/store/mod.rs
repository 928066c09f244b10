//! The store: an environment's layers, their merge, and the one way in which they change.
//!
//! A *layer* holds the values of one source, of the defaults, or of the app's own writes. The
//! *merged view* is all layers laid over each other, and is what every read sees.
//!
//! The store holds a [`State`], which never changes. Each change is a *commit*, which proposes new
//! values on a copy of the state, validates them, keeps or refuses them, and notifies the watchers.
//!
//! | file | job |
//! |---|---|
//! | `layer`, `writes` | one layer; recording a write in it |
//! | `shape` | what a typed configuration tells the store |
//! | `values`, `hydration`, `state` | the parts of a state, and questions that span them |
//! | `on_server` | the states of a server and its requests |
//! | `checks`, `validation`, `partial` | the rules in force; which proposed values are kept |
//! | `commit`, `changes` | the steps of a commit; every change that the store can make |
//! | `watchers` | calling watchers, in order |

mod changes;
mod checks;
mod commit;
mod hydration;
mod layer;
#[cfg(not(target_family = "wasm"))]
mod on_server;
mod partial;
mod shape;
mod state;
mod validation;
mod values;
mod watchers;
mod writes;

use std::sync::{Arc, Mutex};

pub(crate) use changes::{LayerUpdate, NewLoad, Patch};
pub(crate) use checks::{Check, NewChecks, ValidationFailure};
pub(crate) use hydration::{HydrationView, Side};
pub(crate) use layer::{
    Content, FlagServicePath, FlagServiceRules, Layer, LayerInfo, Rank, Timing, VariableNames,
};
pub(crate) use partial::{AcceptPart, accept_part, accept_settings};
pub(crate) use shape::{MergeStep, Shape};
pub(crate) use state::State;
pub(crate) use values::Values;
pub use watchers::Subscription;
use watchers::Watchers;
pub(crate) use writes::{MergeOptions, Writer};

use crate::sync::lock;

pub(crate) struct Store {
    /// Locked only to copy or swap the pointer, so a read never waits for a commit.
    state: Mutex<Arc<State>>,
    /// Held for the length of a commit, so that commits take turns.
    committing: Mutex<()>,
    watchers: Watchers,
}

impl Store {
    pub fn new(state: State) -> Self {
        Self {
            state: Mutex::new(Arc::new(state)),
            committing: Mutex::new(()),
            watchers: Watchers::default(),
        }
    }

    pub fn state(&self) -> Arc<State> {
        lock(&self.state).clone()
    }

    /// The state that a handle with this view reads.
    pub fn state_seen_through(&self, view: HydrationView) -> Arc<State> {
        lock(&self.state).seen_through(view).clone()
    }

    /// Calls `on_commit` with each state that is newer than `seen`, in order.
    pub fn watch(&self, seen: &State, on_commit: watchers::Callback) -> Subscription {
        let subscription = self.watchers.add(seen.revision(), on_commit);
        // A commit may have come between the caller's look at the state and now.
        let present = self.state();
        if present.revision() > seen.revision() {
            self.watchers.enqueue_if_idle(present);
            self.watchers.notify();
        }
        subscription
    }
}
