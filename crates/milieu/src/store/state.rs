//! Everything that an environment knows at one moment.
//!
//! A state has three parts: the values, the status of the loads, and hydration. Only this module
//! and a commit can replace a part; the rest of the crate asks the questions here.

use std::any::TypeId;
use std::sync::Arc;

use super::checks::Check;
use super::hydration::{Hydration, HydrationView, Side};
use super::layer::{Content, Layer, LayerInfo, Timing};
use super::values::Values;
use crate::document::Document;
use crate::error::Error;
use crate::merge::merge_trees;
use crate::path::Path;
use crate::settings::Settings;
use crate::status::{LoadName, LoadRecord, LoadStatus, Loads, Progress, SourceStatus};
use crate::sync::make_mut;
use crate::typed::Declaration;
use crate::value::{LayerId, Node, Origin};

#[derive(Clone, Default)]
pub(crate) struct State {
    /// Goes up with each commit.
    pub(super) revision: u64,
    pub(super) values: Arc<Values>,
    /// Set while the values break a check: the last ones that did not. Only the withdrawal of a
    /// user's flags can do that, since it cannot be refused.
    pub(super) last_fitting: Option<Arc<Values>>,
    pub(super) loads: Arc<Loads>,
    pub(super) hydration: Hydration,
    pub(super) settings: Arc<Settings>,
    /// How many scopes lie between the root environment and this one.
    pub(super) scope_depth: usize,
}

/// The values.
impl State {
    /// The merged view of all layers.
    pub fn merged(&self) -> &Node {
        let was_merged = self.values.is_merged();
        let view = self.values.view(&self.settings);
        if !was_merged {
            self.log_conflicts();
        }
        &view.root
    }

    /// Logs the merge's warnings, and its conflicts except those that fail a load instead.
    pub(super) fn log_conflicts(&self) {
        let view = self.values.view(&self.settings);
        for warning in &view.warnings {
            self.settings.log_once(warning);
        }
        let conflicts = &view.conflicts;
        // While a required layer is missing, a conflict may be one that it resolves.
        if conflicts.is_empty() || self.layers().iter().any(|layer| self.is_awaited(layer)) {
            return;
        }
        let is_ready = self.loads().iter().all(|load| load.status.is_ready());
        for (layer, conflict) in conflicts {
            if is_ready || !layer.is_required {
                self.settings.log_once(conflict);
            }
        }
    }

    /// The conflicts between one layer and the layers below it.
    pub fn conflicts_of<'a>(&'a self, id: &'a LayerId) -> impl Iterator<Item = &'a Error> {
        let conflicts = self.values.view(&self.settings).conflicts.iter();
        conflicts
            .filter(move |(layer, _)| layer.id == *id)
            .map(|(_, conflict)| conflict)
    }

    pub fn values(&self) -> &Arc<Values> {
        &self.values
    }

    /// The layers, lowest first.
    pub fn layers(&self) -> &[Layer] {
        self.values.layers()
    }

    /// The index of the layer that supplied `node`, where 0 is the lowest.
    pub fn position_of(&self, node: &Node) -> Option<usize> {
        self.values.position(node.layer()?)
    }

    /// Merges the layers again, and shows `inspect` each one with the result up to and including it.
    /// Every default is made for this, also one that a source hides.
    pub fn replay_merge(&self, inspect: &mut dyn FnMut(&Layer, &Node)) {
        self.values.merge_layers(&self.settings, Some(&[]), inspect);
    }

    /// The merged view with `null` in the place of each default that a function would make.
    pub fn merged_without_default_functions(&self) -> Node {
        self.values
            .merge_layers(&self.settings, None, &mut |_, _| {})
            .root
    }

    /// The typed configurations, a parent's among them.
    pub fn configurations(&self) -> Vec<&'static Declaration> {
        self.values.configurations()
    }

    /// See [`Shape::check_start`](super::Shape::check_start).
    pub fn check_start(&self, start: TypeId, path: &Path) -> Result<(), Error> {
        for layer in self.layers() {
            if let Some(shape) = layer.shape() {
                shape.check_start(start, path, self)?;
            }
        }
        Ok(())
    }

    /// The checks that every change must pass.
    pub fn checks(&self) -> impl Iterator<Item = Arc<dyn Check>> {
        self.values.checks().iter().map(|it| it.check.clone())
    }

    /// Whether the checks of this load have passed, and are in force.
    pub fn enforces_checks_of(&self, load: &LoadName) -> bool {
        self.values.checks().iter().any(|it| it.load == *load)
    }

    /// If the values break a check: this state with the last values that did not.
    pub fn last_fitting(&self) -> Option<Self> {
        Some(Self {
            values: self.last_fitting.clone()?,
            ..self.clone()
        })
    }

    /// The values in force that a back end has given: by this `source`, or else with the page.
    pub fn values_from_back_end(&self, source: &LayerId) -> Node {
        let mut values = Node::empty();
        for layer in self.layers() {
            let is_page = layer.info.came_with_page() && !layer.is_replaced_in(self.layers());
            if is_page || layer.id() == source {
                values = merge_trees(values, layer.tree());
            }
        }
        values
    }

    /// Whether validation would accept `tree` from this `source`, in place of the page's values.
    pub fn would_accept_in_place_of_page(&self, source: &LayerId, tree: &Node) -> bool {
        let mut trial = Values::clone(&self.values);
        let (Some(validator), Some(layer)) = (trial.validator(), trial.layer_mut(source)) else {
            return true;
        };
        layer.propose(Content {
            replaces_page: true,
            ..Content::of(tree.clone())
        });
        validator.validate(&mut trial, &self.settings);
        trial.layer(source).and_then(Layer::refusal).is_none()
    }

    /// The origin for the values of one of this environment's layers.
    pub fn origin_in(&self, layer: &LayerId) -> Origin {
        Origin {
            layer: Some(layer.clone()),
            is_private: self.side() == Side::ServerPrivate,
            ..Origin::default()
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn scope_depth(&self) -> usize {
        self.scope_depth
    }
}

/// The loads and their sources.
impl State {
    pub fn loads(&self) -> &[LoadRecord] {
        self.loads.all()
    }

    pub fn load(&self, name: &LoadName) -> Option<&LoadRecord> {
        self.loads.get(name)
    }

    /// The record of all statuses. A later state has this very pointer if no status has changed.
    pub fn statuses(&self) -> &Arc<Loads> {
        &self.loads
    }

    pub fn progress(&self, layer: &LayerId) -> &Progress {
        self.loads.progress(layer)
    }

    /// A number that is lower for a source that came into its present state earlier.
    pub fn progress_changed_at(&self, layer: &LayerId) -> u64 {
        self.loads.changed_at(layer)
    }

    pub fn source_status(&self, layer: &Layer) -> SourceStatus {
        let progress = self.progress(layer.id());
        SourceStatus::new(
            layer.id(),
            layer.info.is_required,
            progress,
            layer.any_refusal(),
        )
    }

    /// Whether a source that is not done could still change the value at `path`, which is now
    /// `present`.
    pub fn could_still_set(&self, path: &Path, present: Option<&Node>) -> bool {
        // An object takes members from every layer. Any other value gives way only to a higher one.
        let fixed_value = present.filter(|node| !node.is_map());
        let holder = fixed_value.and_then(|node| self.position_of(node));
        for (position, layer) in self.layers().iter().enumerate() {
            let info = &layer.info;
            let could_win = match holder {
                Some(holder) => position > holder && !info.strategy.only_fills_gaps(),
                None => true,
            };
            let reaches_path = path.starts_with(&info.path)
                || (info.path.starts_with(path) && fixed_value.is_none());
            if could_win && reaches_path && !self.progress(&info.id).is_done() {
                return true;
            }
        }
        false
    }

    /// Whether a required source that was declared before `source` is still loading.
    pub fn has_unfinished_source_before(&self, source: &LayerId) -> bool {
        self.layers()
            .iter()
            .take_while(|layer| layer.id() != source)
            .any(|layer| self.is_awaited(layer))
    }

    /// Whether a required source of an environment around this scope is still loading.
    pub fn awaits_sources_outside_scope(&self) -> bool {
        let is_outside = |layer: &Layer| layer.info.scope_depth < self.scope_depth;
        let mut layers = self.layers().iter();
        layers.any(|layer| is_outside(layer) && self.is_awaited(layer))
    }

    /// Whether the layer's source is required and not done.
    fn is_awaited(&self, layer: &Layer) -> bool {
        layer.info.is_required && !self.progress(layer.id()).is_done()
    }
}

/// Hydration, and the states that are made from another one.
impl State {
    pub fn side(&self) -> Side {
        self.hydration.side()
    }

    /// The state that a handle with this view reads.
    pub fn seen_through(self: &Arc<Self>, view: HydrationView) -> &Arc<State> {
        match (view, self.hydration.server_view()) {
            (HydrationView::Server, Some(server_view)) => server_view,
            _ => self,
        }
    }

    /// The first state of a scope inside this environment.
    pub fn for_scope(&self) -> Self {
        let mut scope = Self {
            values: Arc::new(self.values.for_scope()),
            loads: Arc::new(self.loads.for_scope()),
            scope_depth: self.scope_depth + 1,
            ..self.clone()
        };
        scope.refresh_server_view();
        scope
    }

    /// The first state of an unrelated environment that is rendered and hydrated as this one is.
    pub fn for_nested_provider(&self) -> Self {
        let mut nested = Self {
            hydration: self.hydration.clone(),
            ..Self::default()
        };
        nested.refresh_server_view();
        nested
    }

    pub(super) fn refresh_server_view(&mut self) {
        self.hydration = self.hydration.refreshed(self);
    }

    /// This state, with a server's public values above the defaults.
    pub fn with_server_values(&self, values: Document) -> Self {
        let id = LayerId::new("server");
        // In a browser these values come from the inline block, whose keys are loose.
        let tree = values.into_node(Origin {
            has_loose_key: true,
            ..self.origin_in(&id)
        });
        let mut state = self.clone();
        make_mut(&mut state.values).set_server_values(id, tree.unwrap_or(Node::empty()));
        state
    }

    /// This state as it is on the server, where none of the browser's sources has started.
    pub fn to_server_view(&self) -> Self {
        let mut view = self.clone();
        view.hydration = Hydration::on_side(Side::ServerView);
        view.last_fitting = None;
        make_mut(&mut view.values).clear_browser_layers();
        for layer in self.layers() {
            let progress = view.progress_on_server(&layer.info);
            make_mut(&mut view.loads).update_progress(layer.id(), &|it| it.clone_from(&progress));
        }
        for load in self.loads() {
            let status = view.status_on_server(load);
            make_mut(&mut view.loads).set_status(&load.mailbox, &status);
        }
        view
    }

    /// How a source counts on the server, which can only go by the source's timing.
    fn progress_on_server(&self, layer: &LayerInfo) -> Progress {
        let is_set = |node: &Node| !node.is_null() && !node.is_blank();
        let merged = || &self.values.view(&self.settings).root;
        let mut progress = Progress::WAITING;
        match &layer.timing {
            Timing::LaterIfSet(path) if !merged().get(path).is_some_and(is_set) => progress.skip(),
            Timing::LaterIfSet(_) | Timing::Later => {}
            Timing::AtOnce | Timing::AlwaysAtOnce | Timing::FromPage | Timing::SameOnServer => {
                progress.complete();
            }
        }
        progress
    }

    fn status_on_server(&self, load: &LoadRecord) -> LoadStatus {
        // The app's own gate is open on the server: the page is rendered from the public values.
        let is_the_apps_load = load.name.is_none()
            && self.scope_depth == 0
            && self.layers().iter().any(|it| it.info.holds_server_values());
        let holds_up = |layer: &Layer| self.is_awaited(layer) && load.layers.contains(layer.id());
        if !is_the_apps_load && (load.has_initializers || self.layers().iter().any(holds_up)) {
            LoadStatus::Loading
        } else {
            LoadStatus::Ready
        }
    }
}
