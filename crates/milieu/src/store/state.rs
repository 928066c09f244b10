//! Everything an environment knows at one moment. A change makes a new state; none is ever edited.

use std::sync::Arc;

use super::layer::{Layer, LayerInfo, Rank};
use crate::load::{Control, LoadRecord, Progress, Validate};
use crate::settings::Settings;
use crate::tree::{Node, Origin};
use crate::{Error, ErrorKind, Path};

/// One typed configuration.
#[derive(Clone, Copy)]
pub(crate) struct Check {
    /// Lists the ways in which a merged view does not fit it.
    pub problems: fn(&Node, &Settings, &mut Vec<Error>),
    /// The same for every check. It is here so that an app with no check has none of its code.
    pub validate: Validate,
}

/// Makes the state that the server rendered from. A pointer, so that only an app that hydrates has its code.
pub(crate) type Mask = fn(&State) -> State;

/// Whose view of the environment a state is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Own,
    /// What a server renders from, and the browser hydrates from. No source starts here.
    Served,
    /// A server's own, in which every value is private.
    Private,
}

#[derive(Clone)]
pub(crate) struct State {
    pub revision: u64,
    /// Lowest first.
    pub layers: Vec<Arc<Layer>>,
    pub merged: Node,
    pub loads: Vec<LoadRecord>,
    /// Goes up whenever the status of a load or a source changes.
    pub status_revision: u64,
    pub settings: Arc<Settings>,
    pub scope_depth: usize,
    /// Set while a page hydrates.
    pub mask: Option<Mask>,
    /// What the mask makes of this state, which is all that the app sees meanwhile.
    pub masked: Option<Arc<State>>,
    pub side: Side,
    /// Whether any layer has a claim.
    pub has_claims: bool,
    /// The change that made this state could not be refused, whatever the checks say.
    pub is_forced: bool,
    /// The empty object below the lowest layer. Sharing it lets that layer see that nothing changed.
    floor: Node,
    /// Spares the search for conflicts in the usual case that there never was one.
    had_conflict: bool,
}

impl State {
    pub fn new() -> Self {
        Self {
            revision: 0,
            layers: Vec::new(),
            merged: Node::empty(),
            loads: Vec::new(),
            status_revision: 0,
            settings: Arc::default(),
            scope_depth: 0,
            mask: None,
            masked: None,
            side: Side::Own,
            has_claims: false,
            is_forced: false,
            floor: Node::empty(),
            had_conflict: false,
        }
    }

    /// The first state of a scope inside this environment.
    pub fn scope(&self) -> Self {
        let mut scope = Self {
            loads: Vec::new(),
            scope_depth: self.scope_depth + 1,
            ..self.clone()
        };
        scope.apply_mask();
        scope
    }

    pub fn apply_mask(&mut self) {
        self.masked = self.mask.map(|mask| Arc::new(mask(self)));
    }

    /// The origin of the values in one of this environment's layers.
    pub fn origin(&self, info: &Arc<LayerInfo>) -> Origin {
        Origin {
            private: self.side == Side::Private,
            ..info.origin()
        }
    }

    /// Puts each layer on top of its band, except that defaults go below all that are already
    /// there: what a feature compiles in must not hide what the app or its operator chose.
    pub fn add_layers(&mut self, layers: &[Arc<Layer>]) {
        let mut defaults = 0;
        for layer in layers {
            let index = match layer.info.rank {
                Rank::Defaults => defaults,
                rank => self.layers.partition_point(|other| other.info.rank <= rank),
            };
            defaults += usize::from(layer.info.rank == Rank::Defaults);
            self.layers.insert(index, layer.clone());
        }
    }

    /// Swaps the layers that a scope has from its parent for the parent's present ones.
    pub fn inherit(&mut self, parent: &State) {
        let mut own = std::mem::replace(&mut self.layers, parent.layers.clone());
        own.retain(|layer| layer.info.scope_depth == self.scope_depth);
        self.add_layers(&own);
        self.status_revision += 1;
        self.had_conflict |= parent.had_conflict;
        (self.mask, self.is_forced) = (parent.mask, parent.is_forced);
    }

    pub fn position(&self, info: &Arc<LayerInfo>) -> Option<usize> {
        self.layers.iter().position(|layer| layer.is(info))
    }

    pub fn layer(&self, info: &Arc<LayerInfo>) -> Option<&Layer> {
        self.layers.get(self.position(info)?).map(|layer| &**layer)
    }

    pub fn layer_mut(&mut self, info: &Arc<LayerInfo>) -> Option<&mut Layer> {
        self.layers
            .iter_mut()
            .find(|layer| layer.is(info))
            .map(Arc::make_mut)
    }

    pub fn set_progress(&mut self, info: &Arc<LayerInfo>, change: &dyn Fn(&mut Progress)) {
        let revision = self.revision;
        self.status_revision += 1;
        if let Some(Layer { progress, .. }) = self.layer_mut(info) {
            let before = progress.state;
            change(progress);
            if progress.state != before {
                progress.since = revision;
            }
        }
    }

    pub fn load(&self, name: Option<&str>) -> Option<&LoadRecord> {
        self.loads.iter().find(|load| load.name.as_deref() == name)
    }

    pub fn load_mut(&mut self, control: &Arc<Control>) -> Option<&mut LoadRecord> {
        self.status_revision += 1;
        self.loads
            .iter_mut()
            .find(|load| Arc::ptr_eq(&load.control, control))
    }

    /// Brings the merged view up to date with the layers, and returns the conflicts that are new.
    pub fn remerge(&mut self) -> Vec<Error> {
        let mut conflicts = Vec::new();
        let mut merged = self.floor.clone();
        let mut defaults = merged.clone();
        self.has_claims = false;
        for layer in &mut self.layers {
            if let Some(claim) = &layer.claim {
                self.has_claims = true;
                merged = claim
                    .owner
                    .clear(layer, &claim.path, merged, &defaults, &self.settings);
            }
            merged = Layer::merge_over(layer, merged, &mut conflicts);
            if layer.info.rank == Rank::Defaults {
                defaults = merged.clone();
            }
        }
        self.merged = merged;
        self.had_conflict |= !conflicts.is_empty();
        conflicts
    }

    pub fn conflicts(&self, layer: &Layer) -> Vec<Error> {
        if self.had_conflict {
            layer.conflicts()
        } else {
            Vec::new()
        }
    }

    /// Adds the ways in which the values do not fit these checks.
    pub fn find_problems(&self, checks: &[Check], problems: &mut Vec<Error>) {
        checks
            .iter()
            .for_each(|check| (check.problems)(&self.merged, &self.settings, problems));
    }

    /// Whether a source that is not done could still change the value at `path`, which is `node` now.
    pub fn could_still_set(&self, path: &Path, node: Option<&Node>) -> bool {
        let holder = node
            .and_then(Node::layer)
            .and_then(|info| self.position(info));
        let is_object = node.and_then(Node::as_map).is_some();
        self.layers.iter().enumerate().any(|(index, layer)| {
            let LayerInfo {
                path: place, rule, ..
            } = &*layer.info;
            let could_win = match holder {
                // An object takes members from every layer.
                Some(holder) if !is_object => index > holder && !rule.fills(),
                _ => true,
            };
            let reaches = path.starts_with(place)
                || (place.starts_with(path) && (is_object || node.is_none()));
            !layer.progress.is_done() && could_win && reaches
        })
    }

    /// Whether a required source declared before this one is still loading.
    pub fn is_held_back(&self, info: &Arc<LayerInfo>) -> bool {
        let mut earlier = self.layers.iter().take_while(|layer| !layer.is(info));
        earlier.any(|layer| layer.info.required && !layer.progress.is_done())
    }
}

pub(crate) fn invalid(problems: Vec<Error>) -> Error {
    Error::list(
        ErrorKind::Validation,
        "the environment is not valid:",
        problems,
    )
}
