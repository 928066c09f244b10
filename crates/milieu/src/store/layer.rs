//! One layer: what a source, the defaults or the app's writes have supplied.

use std::sync::Arc;

use super::merge::{Earlier, Merger, Rule};
use crate::load::Progress;
use crate::source::{Claim, Timing};
use crate::tree::{Map, Node, Origin};
use crate::{Error, Path};

/// The bands of the stack, lowest first. Within a band, the order of declaration counts.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Rank {
    Defaults,
    Source,
    Override,
    Writes,
}

/// What never changes about a layer. Its address is the layer's identity.
pub(crate) struct LayerInfo {
    pub id: Arc<str>,
    pub rank: Rank,
    pub path: Path,
    pub rule: Rule,
    pub required: bool,
    pub ignore_error: bool,
    pub timing: Timing,
    /// How many scopes lie between the root environment and the one that owns the layer.
    pub scope_depth: usize,
}

impl LayerInfo {
    /// For the defaults, the server's snapshot and the app's writes, which have no options.
    pub fn plain(id: &str, rank: Rank, scope_depth: usize) -> Self {
        let (path, rule) = (Path::root(), Rule::default());
        Self {
            id: id.into(),
            rank,
            path,
            rule,
            required: false,
            ignore_error: false,
            timing: Timing::Served,
            scope_depth,
        }
    }

    pub fn origin(self: &Arc<Self>) -> Origin {
        Origin {
            layer: Some(self.clone()),
            ..Origin::default()
        }
    }

    pub fn is_source(&self) -> bool {
        matches!(self.rank, Rank::Source | Rank::Override)
    }
}

#[derive(Clone)]
pub(crate) struct Layer {
    pub info: Arc<LayerInfo>,
    pub tree: Node,
    pub progress: Progress,
    /// Set while the tree is the answer of a flag service.
    pub claim: Option<Claim>,
    last: Option<LastMerge>,
}

#[derive(Clone)]
struct LastMerge {
    lower: Node,
    upper: Node,
    merged: Node,
}

impl Layer {
    pub fn new(info: Arc<LayerInfo>, tree: Node) -> Arc<Self> {
        let progress = match info.is_source() && info.timing != Timing::Served {
            true => Progress::waiting(),
            false => Progress::loaded(),
        };
        Arc::new(Self {
            info,
            tree,
            progress,
            claim: None,
            last: None,
        })
    }

    pub fn is(&self, info: &Arc<LayerInfo>) -> bool {
        Arc::ptr_eq(&self.info, info)
    }

    pub fn is_empty(&self) -> bool {
        self.tree.as_map().is_none_or(Map::is_empty)
    }

    /// The merged view up to and including this layer. `None` if the layer is empty.
    pub fn merged(&self) -> Option<&Node> {
        self.last.as_ref().map(|last| &last.merged)
    }

    /// Lays this layer over `lower`, reusing what it can of the last time.
    pub fn merge_over(this: &mut Arc<Self>, lower: Node, conflicts: &mut Vec<Error>) -> Node {
        if this.is_empty() {
            if this.last.is_some() {
                Arc::make_mut(this).last = None;
            }
            return lower;
        }
        let earlier = match &this.last {
            Some(last) if last.lower.is_same(&lower) && last.upper.is_same(&this.tree) => {
                return last.merged.clone();
            }
            Some(last) => Some(Earlier {
                lower: Some(&last.lower),
                upper: &last.upper,
                merged: &last.merged,
            }),
            None => None,
        };
        let mut merger = Merger::new(this.info.rule);
        let merged = merger.merge(&lower, &this.tree, earlier);
        conflicts.append(&mut merger.conflicts);
        Arc::make_mut(this).last = Some(LastMerge {
            lower,
            upper: this.tree.clone(),
            merged: merged.clone(),
        });
        merged
    }

    /// Every conflict between this layer and those below, not only the new ones.
    pub fn conflicts(&self) -> Vec<Error> {
        let mut merger = Merger::new(self.info.rule);
        if let Some(last) = &self.last {
            merger.merge(&last.lower, &last.upper, None);
        }
        merger.conflicts
    }
}
