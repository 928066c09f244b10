//! Calling watchers after a commit: outside every lock, one state at a time, and in order.
//!
//! A watcher may itself commit, and other threads may commit meanwhile. So each new state joins a
//! queue, and only one caller at a time works through that queue.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};

use super::state::State;
use crate::debug::opaque_debug;
use crate::panics::{Panic, catch};
use crate::sync::lock;

pub(super) type Callback = Box<dyn Fn(&Arc<State>) + Send + Sync>;

struct Watcher {
    callback: Callback,
    /// The revision of the latest state that the watcher has seen.
    seen: AtomicU64,
}

/// Keeps a watcher alive, such as one from [`Environment::watch`](crate::Environment::watch).
///
/// Store it for as long as the watcher should run. Dropping it unsubscribes, also from inside the
/// watcher's own callback.
#[must_use = "dropping a subscription ends it"]
pub struct Subscription {
    _watcher: Arc<Watcher>,
}

opaque_debug!(Subscription);

#[derive(Default)]
pub(super) struct Watchers(Mutex<Registry>);

#[derive(Default)]
struct Registry {
    /// Oldest first. A dropped subscription leaves a dead entry until the list is next swept.
    watchers: Vec<Weak<Watcher>>,
    /// The states that the watchers have yet to be called with.
    queue: VecDeque<Arc<State>>,
    /// Whether a caller is working through the queue.
    is_notifying: bool,
}

impl Registry {
    fn sweep(&mut self) {
        self.watchers.retain(|watcher| watcher.strong_count() > 0);
    }
}

impl Watchers {
    pub fn add(&self, seen_revision: u64, callback: Callback) -> Subscription {
        let watcher = Arc::new(Watcher {
            callback,
            seen: AtomicU64::new(seen_revision),
        });
        let mut registry = lock(&self.0);
        // Sweeping only when the list is full, and then leaving room, spreads the cost evenly.
        if registry.watchers.len() == registry.watchers.capacity() {
            registry.sweep();
            let alive = registry.watchers.len();
            registry.watchers.reserve(alive);
        }
        registry.watchers.push(Arc::downgrade(&watcher));
        Subscription { _watcher: watcher }
    }

    pub fn enqueue(&self, state: Arc<State>) {
        lock(&self.0).queue.push_back(state);
    }

    /// Queues a state again, for a watcher that was added too late for it. Any state that is still
    /// in the queue will do for that too.
    pub fn enqueue_if_idle(&self, state: Arc<State>) {
        let mut registry = lock(&self.0);
        if registry.queue.is_empty() {
            registry.queue.push_back(state);
        }
    }

    /// Calls the watchers with every queued state, unless a caller further up the stack or on
    /// another thread is already doing so.
    ///
    /// A watcher's panic is logged, and the other watchers are called all the same. The first such
    /// panic is returned.
    pub fn notify(&self) -> Option<Panic> {
        let mut turn = Turn::take(self)?;
        let mut first_panic = None;
        while let Some((state, watchers)) = turn.next_round() {
            for watcher in watchers {
                // An earlier callback of this round may have dropped the subscription.
                let Some(watcher) = watcher.upgrade() else {
                    continue;
                };
                let seen = watcher.seen.fetch_max(state.revision(), Ordering::Relaxed);
                if seen < state.revision()
                    && let Err(panic) = catch(|| (watcher.callback)(&state))
                {
                    state.settings().log_once(&panic.to_error("a watcher"));
                    first_panic.get_or_insert(panic);
                }
            }
        }
        first_panic
    }
}

/// The right to work through the queue. It is given up even if the logger panics.
struct Turn<'a> {
    watchers: &'a Watchers,
    is_over: bool,
}

impl<'a> Turn<'a> {
    fn take(watchers: &'a Watchers) -> Option<Self> {
        let mut registry = lock(&watchers.0);
        if registry.is_notifying {
            return None;
        }
        registry.is_notifying = true;
        Some(Self {
            watchers,
            is_over: false,
        })
    }

    /// The next state, and the watchers to call with it.
    fn next_round(&mut self) -> Option<(Arc<State>, Vec<Weak<Watcher>>)> {
        let mut registry = lock(&self.watchers.0);
        let Some(state) = registry.queue.pop_front() else {
            // The turn ends under the lock that found the queue empty. Otherwise another thread
            // could queue a state in between, and count on this caller to see to it.
            registry.is_notifying = false;
            self.is_over = true;
            return None;
        };
        registry.sweep();
        Some((state, registry.watchers.clone()))
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        if !self.is_over {
            lock(&self.watchers.0).is_notifying = false;
        }
    }
}
