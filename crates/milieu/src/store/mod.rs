//! The stack of layers, and the way a change reaches the watchers.
//!
//! No code of the app ever runs under the store's lock: a change is worked out on a copy and
//! swapped in, and watchers are called afterwards, one state at a time and in order.

mod layer;
mod merge;
mod state;
mod watchers;
mod writes;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, Weak};

pub(crate) use layer::{Layer, LayerInfo, Rank};
pub use merge::Strategy;
pub(crate) use merge::{Merger, Rule};
pub(crate) use state::{Check, Side, State, invalid};
use watchers::{Filing, Table, Wake, Watcher};
pub(crate) use watchers::{Interest, ROOT, STATUS, path_hash};
pub(crate) use writes::Writer;

use crate::Error;
use crate::error::opaque_debug;
use crate::threads::lock;

pub(crate) struct Store {
    inner: Mutex<Inner>,
    /// For a scope: its parent, and the watcher that passes the parent's changes on.
    pub parent: Mutex<Option<(Arc<Store>, Subscription)>>,
}

struct Inner {
    state: Arc<State>,
    /// The latest state that watchers have been told of, and the later ones.
    told: Arc<State>,
    untold: VecDeque<Arc<State>>,
    /// Watchers that were filed just too late to be told of a change.
    late: Vec<Weak<Filing>>,
    telling: bool,
    watchers: Table,
}

/// Keeps a watcher alive. Dropping it unsubscribes, also from inside the watcher's own callback.
#[must_use = "dropping a subscription ends it"]
pub struct Subscription {
    _watcher: Arc<Watcher>,
}

opaque_debug!(Subscription);

impl Store {
    pub fn new(state: State) -> Arc<Self> {
        let state = Arc::new(state);
        let inner = Inner {
            told: state.clone(),
            state,
            untold: VecDeque::new(),
            late: Vec::new(),
            telling: false,
            watchers: Table::default(),
        };
        Arc::new(Self {
            inner: Mutex::new(inner),
            parent: Mutex::new(None),
        })
    }

    #[inline]
    pub fn state(&self) -> Arc<State> {
        lock(&self.inner).state.clone()
    }

    /// Makes one atomic change, or none. `edit` runs again if another thread got there first.
    pub fn change(
        &self,
        edit: &mut dyn FnMut(&mut State) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            let old = self.state();
            let mut new = State::clone(&old);
            (new.revision, new.is_forced) = (old.revision + 1, false);
            edit(&mut new)?;
            let conflicts = new.remerge();
            if !new.merged.is_same(&old.merged) && !new.is_forced {
                let mut problems = Vec::new();
                new.loads
                    .iter()
                    .for_each(|load| new.find_problems(&load.checks, &mut problems));
                if !problems.is_empty() {
                    return Err(invalid(problems));
                }
            }
            new.apply_mask();
            let new = Arc::new(new);
            {
                let mut inner = lock(&self.inner);
                if !Arc::ptr_eq(&inner.state, &old) {
                    continue;
                }
                inner.state = new.clone();
                inner.untold.push_back(new.clone());
            }
            // While layers are missing, a conflict may be one that the next of them resolves.
            if !conflicts.is_empty()
                && new
                    .layers
                    .iter()
                    .all(|layer| !layer.info.required || layer.progress.is_done())
            {
                conflicts
                    .iter()
                    .for_each(|conflict| new.settings.log_once(conflict));
            }
            self.tell();
            return Ok(());
        }
    }

    /// A change that leaves every value as it is, and so cannot be refused.
    pub fn note(&self, edit: &mut dyn FnMut(&mut State)) {
        _ = self.change(&mut |state| {
            edit(state);
            Ok(())
        });
    }

    /// Calls `wake` with each state after `seen` that touches the watcher's interest.
    pub fn watch(&self, seen: u64, interest: Interest, wake: Wake) -> Subscription {
        let watcher = Arc::new(Watcher {
            wake,
            filed: Mutex::new(None),
        });
        if self.file(&watcher, seen, interest) {
            self.tell();
        }
        Subscription { _watcher: watcher }
    }

    /// Returns whether the watcher has already missed a change.
    fn file(&self, watcher: &Arc<Watcher>, seen: u64, interest: Interest) -> bool {
        let mut filed = lock(&watcher.filed);
        if filed
            .as_ref()
            .is_some_and(|filing| filing.interest == interest)
        {
            return false;
        }
        let filing = filed.insert(Arc::new(Filing {
            interest,
            watcher: Arc::downgrade(watcher),
            seen: seen.into(),
        }));
        let mut inner = lock(&self.inner);
        inner.watchers.insert(filing);
        let is_late = inner.told.revision > seen;
        if is_late {
            inner.late.push(Arc::downgrade(filing));
        }
        is_late
    }

    /// Tells the watchers of all changes so far, unless a call further up or on another thread is at it.
    fn tell(&self) {
        /// Hands the task on if a callback panics.
        struct Turn<'a>(&'a Store);
        impl Drop for Turn<'_> {
            fn drop(&mut self) {
                lock(&self.0.inner).telling = false;
            }
        }

        if std::mem::replace(&mut lock(&self.inner).telling, true) {
            return;
        }
        let turn = Turn(self);
        while let Some((state, filings)) = self.next_to_tell() {
            for filing in filings {
                let due = filing
                    .upgrade()
                    .filter(|filing| filing.advance_to(state.revision));
                if let Some(watcher) = due.and_then(|filing| filing.watcher.upgrade())
                    && let Some(interest) = (watcher.wake)(&state)
                {
                    self.file(&watcher, state.revision, interest);
                }
            }
        }
        // The turn ended under the lock that found nothing left, and may be another thread's by now.
        std::mem::forget(turn);
    }

    fn next_to_tell(&self) -> Option<(Arc<State>, Vec<Weak<Filing>>)> {
        let inner = &mut *lock(&self.inner);
        if !inner.late.is_empty() {
            return Some((inner.told.clone(), std::mem::take(&mut inner.late)));
        }
        let Some(new) = inner.untold.pop_front() else {
            inner.telling = false;
            return None;
        };
        let old = std::mem::replace(&mut inner.told, new.clone());
        let filings = inner.watchers.concerned(&old, &new);
        Some((new, filings))
    }
}
