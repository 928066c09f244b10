//! The states that only a server makes: its own, and those of its requests.

use std::sync::Arc;

use super::checks::Check;
use super::hydration::{Hydration, Side};
use super::layer::{Content, Layer, LayerInfo, Rank, Timing};
use super::state::State;
use super::values::{MergedView, Values};
use crate::error::Error;
use crate::settings::Settings;
use crate::status::LoadName;
use crate::sync::make_mut;
use crate::value::{LayerId, Node};

impl State {
    /// Whether no layer has changed between the two states.
    pub fn has_same_layers(&self, other: &State) -> bool {
        Arc::ptr_eq(&self.values, &other.values)
    }

    pub fn with_values(&self, values: Arc<Values>) -> Self {
        Self {
            values,
            ..self.clone()
        }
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
            problems.append(&mut check.problems(&state.values, &state.settings));
        }
        if problems.is_empty() {
            Ok(state)
        } else {
            Err(Error::invalid(problems))
        }
    }
}

impl Values {
    /// The values in force, which need no longer pass `check`.
    pub fn in_force_without_check(&self, check: &dyn Check) -> Self {
        let mut values = self.clone();
        values.keep_only_values_in_force();
        make_mut(&mut values.checks).retain(|it| !std::ptr::addr_eq(&*it.check, check));
        values
    }

    /// Only the layers below `position`.
    pub fn below(&self, position: usize) -> Self {
        let mut values = self.clone();
        values.layers_mut().truncate(position);
        values
    }

    /// Puts `tree` in force at `position`, as the layer of a source that has answered.
    pub fn insert_layer(&mut self, position: usize, id: LayerId, tree: Node) {
        let mut layer = Layer::empty(Arc::new(LayerInfo {
            timing: Timing::AlwaysAtOnce,
            ..LayerInfo::without_options(id, Rank::Source, 0)
        }));
        layer.content = Content::of(tree);
        self.layers_mut().insert(position, layer);
    }

    /// These values, with `root` in the place of their merge.
    pub fn with_view(&self, root: Node) -> Self {
        let mut values = self.clone();
        let view = MergedView {
            root,
            conflicts: Vec::new(),
            warnings: Vec::new(),
        };
        values.view = Arc::new(view).into();
        values
    }
}

impl LayerInfo {
    pub fn holds_defaults(&self) -> bool {
        self.rank == Rank::Defaults
    }

    pub fn reads_variables(&self) -> bool {
        self.variable_names.is_some()
    }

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
