//! The record of an environment's loads, and of the progress of each source.
//!
//! An environment has one load of its own. Each shared scope, and on a server each request, adds
//! a named one.

use std::sync::Arc;

use super::{LoadStatus, Mailbox, Progress};
use crate::value::LayerId;

/// `None` for the environment's own load.
pub(crate) type LoadName = Option<Arc<str>>;

#[derive(Clone)]
pub(crate) struct LoadRecord {
    pub name: LoadName,
    pub status: LoadStatus,
    /// The way to the load's loader. Its address also tells this load from a later one of the same
    /// name.
    pub mailbox: Arc<Mailbox>,
    /// The layers of the load's defaults and sources.
    pub layers: Arc<Vec<LayerId>>,
    pub has_initializers: bool,
}

#[derive(Clone)]
struct SourceRecord {
    layer: LayerId,
    progress: Progress,
    /// [`Loads::changes`] when the source came into its state, to tell which source failed first.
    changed_at: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Loads {
    loads: Vec<LoadRecord>,
    /// In a scope, this includes the sources of the parent.
    sources: Vec<SourceRecord>,
    /// How many times a source has changed its state.
    changes: u64,
}

impl Loads {
    pub fn all(&self) -> &[LoadRecord] {
        &self.loads
    }

    pub fn get(&self, name: &LoadName) -> Option<&LoadRecord> {
        self.loads.iter().find(|load| load.name == *name)
    }

    /// The progress of the source that fills `layer`. A layer with no source counts as loaded.
    pub fn progress(&self, layer: &LayerId) -> &Progress {
        static NO_SOURCE: Progress = Progress::LOADED;
        match self.source(layer) {
            Some(source) => &source.progress,
            None => &NO_SOURCE,
        }
    }

    /// A number that is lower for a source that came into its present state earlier.
    pub fn changed_at(&self, layer: &LayerId) -> u64 {
        self.source(layer).map_or(0, |source| source.changed_at)
    }

    pub fn are_all_sources_done(&self) -> bool {
        self.sources.iter().all(|source| source.progress.is_done())
    }

    fn source(&self, layer: &LayerId) -> Option<&SourceRecord> {
        self.sources.iter().find(|source| source.layer == *layer)
    }

    pub fn add_load(&mut self, load: LoadRecord) {
        self.loads.push(load);
    }

    /// Adds a source that has not started.
    pub fn add_source(&mut self, layer: LayerId) {
        self.sources.push(SourceRecord {
            layer,
            progress: Progress::WAITING,
            changed_at: 0,
        });
    }

    /// Forgets a load and its sources.
    pub fn remove(&mut self, load: &LoadRecord) {
        self.loads.retain(|other| other.name != load.name);
        self.sources
            .retain(|source| !load.layers.contains(&source.layer));
    }

    pub fn set_status(&mut self, mailbox: &Arc<Mailbox>, status: &LoadStatus) {
        for load in &mut self.loads {
            if Arc::ptr_eq(&load.mailbox, mailbox) {
                load.status = status.clone();
            }
        }
    }

    pub fn update_progress(&mut self, layer: &LayerId, update: &dyn Fn(&mut Progress)) {
        let Some(source) = self.sources.iter_mut().find(|it| it.layer == *layer) else {
            return;
        };
        let state_before = source.progress.state();
        update(&mut source.progress);
        if source.progress.state() != state_before {
            self.changes += 1;
            source.changed_at = self.changes;
        }
    }

    /// The record for a new scope, which sees its parent's sources but has no load yet.
    pub fn for_scope(&self) -> Self {
        Self {
            loads: Vec::new(),
            ..self.clone()
        }
    }

    /// For a scope: takes over the present progress of the parent's sources.
    pub fn inherit(&mut self, parent: &Loads) {
        let loads = &self.loads;
        self.sources
            .retain(|source| loads.iter().any(|load| load.layers.contains(&source.layer)));
        self.sources.extend_from_slice(&parent.sources);
    }

    /// Cuts the way to the loaders, so that a copy of an environment cannot steer the original's.
    #[cfg(not(target_family = "wasm"))]
    pub fn disconnect_loaders(&mut self) {
        for load in &mut self.loads {
            load.mailbox = Arc::default();
        }
    }
}
