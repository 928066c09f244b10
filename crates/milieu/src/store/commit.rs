//! The steps of every change: propose, validate, keep or refuse, notify.

use std::sync::{Arc, MutexGuard};

use super::Store;
use super::hydration::Hydration;
use super::layer::Layer;
use super::state::State;
use super::values::Values;
use crate::error::Error;
use crate::settings::Settings;
use crate::status::{Loads, Progress};
use crate::sync::lock;
use crate::value::LayerId;

/// A change in the making, on a copy of the store's state.
///
/// Nothing shows until [`Commit::finish`]; a commit that is dropped changes nothing. Other commits
/// wait meanwhile, so the app's checks, which run inside one, must not write to the environment.
pub(super) struct Commit<'a> {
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
        Arc::make_mut(&mut self.after.values)
    }

    pub fn loads(&mut self) -> &mut Loads {
        Arc::make_mut(&mut self.after.loads)
    }

    pub fn hydration(&mut self) -> &mut Hydration {
        &mut self.after.hydration
    }

    pub fn set_settings(&mut self, settings: Arc<Settings>) {
        self.after.settings = settings;
    }

    /// Puts each proposal in force, or refuses it.
    pub fn validate(&mut self) {
        if self.needs_validation && self.after.values.has_proposals() {
            Arc::make_mut(&mut self.after.values).validate(&self.after.settings);
        }
        self.needs_validation = false;
    }

    /// Validates, and returns the reason why the proposal for `layer` is refused, if it is.
    pub fn refusal_of(&mut self, layer: &LayerId) -> Option<Error> {
        self.proposer = Some(layer.clone());
        self.validate();
        self.after.values.layer(layer)?.refusal().cloned()
    }

    /// Makes the new state the store's, and notifies the watchers.
    pub fn finish(mut self) {
        self.validate();
        let refusals = self.record_refusals();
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
        self.store.watchers.notify();
    }

    /// Brings the sources' statuses in line with the layers that were refused or are no longer.
    /// Returns the new refusals that no caller is told of.
    fn record_refusals(&mut self) -> Vec<Error> {
        let mut unreported = Vec::new();
        if self.after.has_same_layers(&self.before) {
            return unreported;
        }
        let had_refusals = self.before.values.has_proposals();
        for layer in self.after.values.layers() {
            if !had_refusals && layer.refusal().is_none() {
                continue;
            }
            let id = layer.id();
            if layer.refusal() == self.before.values.layer(id).and_then(Layer::refusal) {
                continue;
            }
            // A source's status shows its refusal, so the statuses count as changed either way.
            let loads = Arc::make_mut(&mut self.after.loads);
            match layer.refusal() {
                None => loads.update_progress(id, &Progress::lift_refusal),
                Some(_) if self.proposer.as_ref() == Some(id) => {}
                Some(refusal) => unreported.push(Error::source_failed(id.name(), refusal.clone())),
            }
        }
        unreported
    }
}
