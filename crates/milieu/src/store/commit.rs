//! The steps of every change: propose, validate, keep or refuse, notify.

use std::sync::{Arc, MutexGuard};

use super::Store;
use super::hydration::Hydration;
use super::state::State;
use super::values::Values;
use crate::error::Error;
use crate::panics::Panic;
use crate::settings::Settings;
use crate::status::Loads;
use crate::sync::{lock, make_mut};
use crate::value::LayerId;

/// A change in the making, on a copy of the store's state.
///
/// Nothing shows until [`Commit::finish`]; a commit that is dropped changes nothing. Other commits
/// wait meanwhile, so the app's checks, which run inside one, must not write to the environment.
pub(crate) struct Commit<'a> {
    store: &'a Store,
    turn: MutexGuard<'a, ()>,
    before: Arc<State>,
    after: State,
    /// Whether the values have changed since they were last validated.
    needs_validation: bool,
    /// The layer whose refusal is returned to the caller, and so needs no log entry.
    proposer: Option<LayerId>,
}

impl<'a> Commit<'a> {
    pub fn begin(store: &'a Store) -> Self {
        let turn = lock(&store.committing);
        let before = store.state();
        let mut after = State::clone(&before);
        after.revision += 1;
        Self {
            store,
            turn,
            before,
            after,
            needs_validation: false,
            proposer: None,
        }
    }

    /// The state as it was when the commit began.
    pub fn before(&self) -> Arc<State> {
        self.before.clone()
    }

    /// The values as the commit has left them so far.
    pub fn values_after(&self) -> &Values {
        &self.after.values
    }

    pub fn values(&mut self) -> &mut Values {
        self.needs_validation = true;
        make_mut(&mut self.after.values)
    }

    pub fn loads(&mut self) -> &mut Loads {
        make_mut(&mut self.after.loads)
    }

    pub fn hydration(&mut self) -> &mut Hydration {
        &mut self.after.hydration
    }

    pub fn set_settings(&mut self, settings: Arc<Settings>) {
        self.after.settings = settings;
    }

    /// Puts each proposal in force, or refuses it.
    pub fn validate(&mut self) {
        let needs_validation = std::mem::take(&mut self.needs_validation);
        if !needs_validation || !self.after.values.has_proposals() {
            return;
        }
        let values = make_mut(&mut self.after.values);
        match values.validator() {
            Some(validator) => validator.validate(values, &self.after.settings),
            None => values.accept_all(),
        }
    }

    /// Whether the refusal of this layer goes to the commit's caller.
    pub fn is_proposed_by(&self, layer: &LayerId) -> bool {
        self.proposer.as_ref() == Some(layer)
    }

    /// Validates, and returns the reason why the proposal for `layer` is refused, if it is.
    pub fn refusal_of(&mut self, layer: &LayerId) -> Option<Error> {
        self.proposer = Some(layer.clone());
        self.validate();
        self.after.values.layer(layer)?.refusal().cloned()
    }

    /// Makes the new state the store's, and notifies the watchers. Returns the panic of one, if any.
    pub fn finish(mut self) -> Option<Panic> {
        self.validate();
        let mut refusals = Vec::new();
        if let Some(validator) = self.after.values.validator() {
            refusals = validator.record_refusals(&mut self);
            self.after.last_fitting = validator.last_fitting(&self.before, &self.after);
        }
        self.after.refresh_server_view();

        let state = Arc::new(self.after);
        *lock(&self.store.state) = state.clone();
        self.store.watchers.enqueue(state.clone());
        // The logger and the watchers are the app's code, and may start a commit of their own.
        drop(self.turn);

        for refusal in &refusals {
            state.settings.log_once(refusal);
        }
        // While sources are still answering, the merge is left to the first reader.
        if state.values.is_merged() || state.loads.are_all_sources_done() {
            state.log_conflicts();
        }
        self.store.watchers.notify()
    }

    /// [`Commit::finish`] for a change that the app has called for. A watcher's panic is its caller's.
    pub fn finish_for_caller(self) {
        if let Some(panic) = self.finish() {
            panic.resume();
        }
    }
}
