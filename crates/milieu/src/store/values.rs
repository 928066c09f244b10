//! The values of an environment: its layers, and the view that results from merging them.

use std::sync::{Arc, OnceLock};

use super::checks::{Check, EnforcedCheck, Validator};
use super::layer::{Content, Layer, LayerInfo, Proposal, Rank, Timing};
use super::shape::{MergeStep, Shape};
use crate::error::Error;
use crate::merge::Merger;
use crate::settings::Settings;
use crate::status::{LoadName, LoadRecord};
use crate::sync::make_mut;
use crate::typed::Declaration;
use crate::value::{LayerId, Node};

/// All layers laid over each other.
pub(crate) struct MergedView {
    pub root: Node,
    /// Each conflict, with the upper one of the layers that meet in it.
    pub conflicts: Vec<(Arc<LayerInfo>, Error)>,
    /// See [`MergeStep::warnings`].
    pub warnings: Vec<Error>,
}

#[derive(Clone, Default)]
pub(crate) struct Values {
    /// Lowest first.
    layers: Vec<Layer>,
    pub(super) checks: Arc<Vec<EnforcedCheck>>,
    /// Set once there has been a check.
    validator: Option<&'static dyn Validator>,
    /// Merged when it is first needed, so that sources which answer in a row cause one merge.
    pub(super) view: OnceLock<Arc<MergedView>>,
}

impl Values {
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The index of a layer, where 0 is the lowest.
    pub fn position(&self, id: &LayerId) -> Option<usize> {
        self.layers.iter().position(|layer| layer.id() == id)
    }

    pub fn layer(&self, id: &LayerId) -> Option<&Layer> {
        self.layers.get(self.position(id)?)
    }

    /// The typed configurations, a parent's among them.
    pub fn configurations(&self) -> Vec<&'static Declaration> {
        let shapes = self.layers.iter().filter_map(Layer::shape);
        shapes.map(Shape::declaration).collect()
    }

    pub fn view(&self, settings: &Settings) -> &MergedView {
        self.view.get_or_init(|| {
            Arc::new(self.merge_layers(settings, Some(&self.layers), &mut |_, _| {}))
        })
    }

    pub fn is_merged(&self) -> bool {
        self.view.get().is_some()
    }

    /// Merges the layers from the lowest up. `inspect` sees each one with the result so far.
    /// See [`MergeStep::higher_layers`].
    pub fn merge_layers(
        &self,
        settings: &Settings,
        higher_layers: Option<&[Layer]>,
        inspect: &mut dyn FnMut(&Layer, &Node),
    ) -> MergedView {
        let mut root = Node::empty();
        let mut defaults = root.clone();
        let mut conflicts = Vec::new();
        let mut warnings = Vec::new();
        for layer in &self.layers {
            if layer.content.is_empty() || layer.is_replaced_in(&self.layers) {
                continue;
            }
            if let Some(service) = layer.flag_service() {
                let rules = &service.rules;
                root = rules.hide_lower_flags(layer.id(), &service.path, root, &defaults, settings);
            }
            let mut upper = layer.tree().clone();
            self.prepare(&mut MergeStep {
                lower: &mut root,
                upper: &mut upper,
                layer,
                higher_layers,
                settings,
                warnings: &mut warnings,
            });
            let mut merger = Merger::new(layer.info.strategy, layer.info.path.depth());
            merger.takes_what_fits = layer.info.accept_part.is_some();
            root = merger.merge(root, &upper);
            #[cfg(not(target_family = "wasm"))]
            warnings.append(&mut merger.warnings);
            for conflict in merger.conflicts {
                conflicts.push((layer.info.clone(), conflict));
            }
            if layer.info.rank == Rank::Defaults {
                defaults = root.clone();
            }
            inspect(layer, &root);
        }
        MergedView {
            root,
            conflicts,
            warnings,
        }
    }

    /// Lets each typed configuration prepare a merge. Their layers are among the lowest.
    fn prepare(&self, step: &mut MergeStep<'_>) {
        for layer in &self.layers {
            if layer.info.rank != Rank::Defaults {
                break;
            }
            if let Some(shape) = &layer.content.shape {
                shape.prepare(step);
            }
        }
    }

    /// The layers, for a change to the values in force. The merged view is dropped.
    pub fn layers_mut(&mut self) -> &mut Vec<Layer> {
        self.view = OnceLock::new();
        &mut self.layers
    }

    pub fn layer_mut(&mut self, id: &LayerId) -> Option<&mut Layer> {
        let position = self.position(id)?;
        self.layers_mut().get_mut(position)
    }

    /// Replaces a layer's proposal. The values in force stay, and so the merged view does too.
    pub fn set_proposal(&mut self, index: usize, proposal: Option<Proposal>) {
        self.layers[index].proposal = proposal.map(Arc::new);
    }

    /// Puts each layer on top of its band. Defaults instead go below all layers that are already
    /// there: the values that a feature compiles in must not hide those of the app or its operator.
    pub fn add_layers(&mut self, new_layers: &[Layer]) {
        let layers = self.layers_mut();
        let mut added_defaults = 0;
        for layer in new_layers {
            let rank = layer.info.rank;
            if rank == Rank::Defaults {
                layers.insert(added_defaults, layer.clone());
                added_defaults += 1;
            } else {
                let top_of_band = layers.partition_point(|other| other.info.rank <= rank);
                layers.insert(top_of_band, layer.clone());
            }
        }
    }

    pub fn remove_layers(&mut self, ids: &[LayerId]) {
        self.layers_mut().retain(|layer| !ids.contains(layer.id()));
    }

    /// Removes the layers and the checks of a load.
    pub fn remove_load(&mut self, load: &LoadRecord) {
        self.remove_layers(&load.layers);
        if let Some(validator) = self.validator {
            validator.remove_checks(self, &load.name);
        }
    }

    /// The typed configurations that every change must fit.
    pub fn checks(&self) -> &[EnforcedCheck] {
        &self.checks
    }

    pub fn validator(&self) -> Option<&'static dyn Validator> {
        self.validator
    }

    /// Puts `checks` in place of those that `load` has brought before.
    pub fn replace_checks(&mut self, load: &LoadName, checks: &[Arc<dyn Check>]) {
        let enforced = make_mut(&mut self.checks);
        enforced.retain(|other| other.load != *load);
        for check in checks {
            self.validator = Some(check.validator());
            enforced.push(EnforcedCheck {
                load: load.clone(),
                check: check.clone(),
            });
        }
    }

    /// The values for a new scope: the parent's values in force, and no checks yet.
    pub fn for_scope(&self) -> Self {
        let mut scope = self.clone();
        scope.checks = Arc::default();
        scope.keep_only_values_in_force();
        scope
    }

    /// Drops the refused values, so that no later change tries them again. The reasons stay.
    pub fn keep_only_values_in_force(&mut self) {
        for layer in &mut self.layers {
            layer.refusal_in_parent = layer.any_refusal().cloned();
            layer.proposal = None;
        }
    }

    /// For a scope: proposes the parent's values in force for the layers that it has from the
    /// parent. The scope's own checks can then refuse one value and take the others.
    pub fn inherit(&mut self, parent: &Values, scope_depth: usize) {
        let before = std::mem::take(self.layers_mut());
        for theirs in &parent.layers {
            let mut ours = match before.iter().find(|ours| ours.id() == theirs.id()) {
                Some(ours) => ours.clone(),
                None => Layer::empty(theirs.info.clone()),
            };
            if !ours.latest().is_same(&theirs.content) {
                ours.propose_inherited(theirs.content.clone());
            }
            ours.refusal_in_parent = theirs.any_refusal().cloned();
            self.layers.push(ours);
        }

        let mut remaining = Vec::new();
        for mut layer in before {
            if layer.info.scope_depth == scope_depth {
                remaining.push(layer);
            } else if parent.layer(layer.id()).is_none() && !layer.content.is_empty() {
                // The parent has dropped the layer, which the scope's checks may refuse too.
                layer.propose_inherited(Content::of(Node::empty()));
                remaining.push(layer);
            }
        }
        self.add_layers(&remaining);
    }

    /// The layer in which the next write is recorded. It is added if the top layer is no such one.
    ///
    /// `timing` keeps the writes that a server's render also makes apart from the browser's others.
    pub fn writes_layer(&mut self, scope_depth: usize, timing: Timing) -> &mut Layer {
        let layers = self.layers_mut();
        let top_layer_fits = layers.last().is_some_and(|top| {
            top.info.rank == Rank::Writes
                && top.info.scope_depth == scope_depth
                && top.info.timing == timing
        });
        if !top_layer_fits {
            let mut info =
                LayerInfo::without_options(LayerId::new("app"), Rank::Writes, scope_depth);
            info.timing = timing;
            layers.push(Layer::empty(Arc::new(info)));
        }
        let top = layers.len() - 1;
        &mut layers[top]
    }

    /// Puts a server's public values above the defaults and below the browser's sources, in place
    /// of any that were there.
    pub fn set_server_values(&mut self, id: LayerId, tree: Node) {
        let mut layer = Layer::empty(Arc::new(LayerInfo::without_options(id, Rank::Source, 0)));
        layer.content = Content::of(tree);
        let layers = self.layers_mut();
        layers.retain(|other| !other.info.holds_server_values());
        let above_defaults = layers.partition_point(|other| other.info.rank == Rank::Defaults);
        layers.insert(above_defaults, layer);
    }

    /// Empties every layer that a server does not have when it renders.
    pub fn clear_browser_layers(&mut self) {
        for layer in self.layers_mut() {
            if layer.info.timing != Timing::SameOnServer {
                *layer = Layer::empty(layer.info.clone());
            }
        }
    }
}
