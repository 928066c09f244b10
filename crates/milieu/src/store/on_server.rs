//! The states that only a server makes: its own, and those of its requests.

use std::sync::Arc;

use super::checks::Check;
use super::hydration::{Hydration, Side};
use super::layer::{Layer, LayerInfo, Rank};
use super::state::State;
use crate::error::Error;
use crate::settings::Settings;
use crate::status::LoadName;
use crate::sync::make_mut;
use crate::value::LayerId;

impl State {
    /// Whether no layer has changed between the two states.
    pub fn has_same_layers(&self, other: &State) -> bool {
        Arc::ptr_eq(&self.values, &other.values)
    }

    pub fn shared_settings(&self) -> Arc<Settings> {
        self.settings.clone()
    }

    /// The first state of a server's own environment. It has the settings of this one.
    pub fn for_private_values(&self) -> Self {
        Self {
            hydration: Hydration::on_side(Side::ServerPrivate),
            settings: self.settings.clone(),
            ..Self::default()
        }
    }

    /// A copy of this state for one request, from which the server's loaders cannot be reached.
    ///
    /// Values that the server has refused stay behind, or the request's own could make them fit.
    pub fn for_request(&self) -> Self {
        let mut state = self.clone();
        make_mut(&mut state.loads).disconnect_loaders();
        if state.values.has_proposals() {
            make_mut(&mut state.values).keep_only_values_in_force();
        }
        state
    }

    /// This state with a new layer for writes, so that later ones can be told from those so far.
    pub fn with_new_writes_layer(&self) -> Self {
        let mut state = self.clone();
        let info = LayerInfo::without_options(LayerId::new("app"), Rank::Writes, self.scope_depth);
        make_mut(&mut state.values).add_layers(&[Layer::empty(Arc::new(info))]);
        state
    }

    /// The state of a request whose `load` has these layers, checks and settings. The layers are
    /// validated as if they had only now arrived, so an optional source's may be refused. Any other
    /// refusal is an error.
    pub fn with_load(
        &self,
        load: &LoadName,
        layers: &[Layer],
        checks: &[Arc<dyn Check>],
        settings: Arc<Settings>,
    ) -> Result<Self, Error> {
        let mut state = Self {
            settings,
            ..self.for_request()
        };
        let mut layers = layers.to_vec();
        layers.iter_mut().for_each(Layer::propose_afresh);
        let values = make_mut(&mut state.values);
        values.add_layers(&layers);
        if !checks.is_empty() {
            values.replace_checks(load, checks);
        }
        values.accept_what_fits(&state.settings);

        for layer in values.layers() {
            let info = &layer.info;
            let is_needed = !info.is_source() || (info.is_required && !info.ignores_error);
            if is_needed && let Some(refusal) = layer.refusal() {
                return Err(Error::source_failed(layer.id().name(), refusal.clone()));
            }
        }
        let mut problems = Vec::new();
        for check in checks {
            problems.append(&mut check.problems(state.merged(), &state.settings));
        }
        if problems.is_empty() {
            Ok(state)
        } else {
            Err(Error::invalid(problems))
        }
    }
}

impl LayerInfo {
    pub fn holds_writes(&self) -> bool {
        self.rank == Rank::Writes
    }
}

impl Layer {
    /// Whether the layer has no values, in force or refused.
    pub fn is_empty(&self) -> bool {
        self.latest().is_empty()
    }
}
