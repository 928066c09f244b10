//! Every change that a store can make. Each is one [`Commit`].

use std::sync::Arc;

use super::Store;
use super::commit::Commit;
use super::hydration::HydrationView;
use super::layer::{Content, FlagServicePath, Layer, LayerInfo, Rank};
use super::state::State;
use super::writes::Writer;
use crate::error::{Error, ErrorKind};
use crate::panics::Panic;
use crate::settings::Settings;
use crate::status::{LoadRecord, LoadStatus, Mailbox, Progress};
use crate::value::{LayerId, Node};

/// A load that is about to start.
pub(crate) struct NewLoad {
    pub record: LoadRecord,
    /// The layers of its defaults and sources, each with its first values.
    pub layers: Vec<(Arc<LayerInfo>, Content)>,
    pub settings: Arc<Settings>,
}

#[derive(Debug, thiserror::Error)]
#[error("this environment already has a loader; reload through that one, or destroy it first")]
struct AlreadyLoading;

/// Values from a source, on their way into its layer.
pub(crate) struct LayerUpdate<'a> {
    pub layer: &'a LayerId,
    /// The load's mailbox, which says whether the source has been told to stop.
    pub mailbox: &'a Mailbox,
    pub values: Node,
    /// `None` if the values replace the layer's.
    pub patch: Option<Patch>,
    /// See [`Content::replaces_page`].
    pub replaces_page: bool,
    /// Set if the values are the answer of a flag service.
    pub flag_service: Option<FlagServicePath>,
    /// Whether these values make the source count as loaded, as a live source's do.
    pub completes_source: bool,
    /// Whether the values only stand in for the source's own, as a cache entry does. If those are
    /// refused, they are not worth trying again.
    pub is_stand_in: bool,
}

/// How a patch is applied. A pointer, so that an app that sends no patch downloads no such code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch(fn(&mut Layer, &Node, Option<FlagServicePath>));

impl Patch {
    /// A JSON merge patch.
    pub const MERGE: Self = Self(Layer::propose_patch);
}

/// The changes that a loader makes.
impl Store {
    /// Adds a load and its layers, in place of an earlier load of that name that was destroyed.
    ///
    /// It fails with [`ErrorKind::Validation`] if the load's defaults break a check in force.
    pub fn add_load(&self, load: &NewLoad) -> Result<(), Error> {
        let mut commit = Commit::begin(self);
        if let Some(earlier) = commit.before().load(&load.record.name) {
            if !earlier.mailbox.is_destroyed() {
                return Err(Error::with_kind(ErrorKind::Setup, &AlreadyLoading));
            }
            commit.loads().remove(earlier);
            commit.values().remove_load(earlier);
        }
        commit.set_settings(load.settings.clone());
        commit.loads().add_load(load.record.clone());

        let mut layers = Vec::new();
        for (info, content) in &load.layers {
            let mut layer = Layer::empty(info.clone());
            if info.has_running_source() {
                commit.loads().add_source(info.id.clone());
            } else {
                layer.propose(content.clone());
            }
            layers.push(layer);
        }
        commit.values().add_layers(&layers);

        for (info, _) in &load.layers {
            if let Some(refusal) = commit.refusal_of(&info.id) {
                return Err(refusal);
            }
        }
        commit.finish();
        Ok(())
    }

    /// Proposes a source's snapshot or patch. If it is refused, the values in force stay.
    /// Otherwise this returns the panic that the change has caused in a watcher, if any.
    pub fn update_layer(&self, update: LayerUpdate<'_>) -> Result<Option<Panic>, Error> {
        let id = update.layer;
        let mut commit = Commit::begin(self);
        // Asked inside the commit, so that no answer for a former user can follow a sign-out.
        if update.flag_service.is_some() && update.mailbox.is_stopping(id) {
            return Ok(None);
        }
        let Some(layer) = commit.values().layer_mut(id) else {
            return Ok(None);
        };
        // A service keeps its path when a fallback answers, or a former user's flags would show
        // through from below.
        let flag_service = update.flag_service.or(layer.flag_service().cloned());
        if let Some(Patch(propose_patch)) = update.patch {
            propose_patch(layer, &update.values, flag_service);
        } else {
            layer.propose(Content {
                flag_service,
                replaces_page: update.replaces_page,
                ..Content::of(update.values)
            });
        }

        let tree_before = layer.tree().clone();
        if let Some(refusal) = commit.refusal_of(id) {
            // A patch may have come into force by itself, while earlier values stay refused.
            let tree_after = commit.values_after().layer(id).map(Layer::tree);
            if tree_after == Some(&tree_before) {
                if !update.is_stand_in {
                    commit.finish();
                }
                return Err(refusal);
            }
        }

        let before = commit.before();
        let progress = before.progress(id);
        if update.completes_source && !progress.is_loaded() {
            commit.loads().update_progress(id, &Progress::complete);
        }
        if progress.error().is_some() {
            commit.loads().update_progress(id, &Progress::clear_error);
        }
        Ok(commit.finish())
    }

    pub fn update_progress(&self, source: &LayerId, update: &dyn Fn(&mut Progress)) {
        let mut commit = Commit::begin(self);
        commit.loads().update_progress(source, update);
        commit.finish();
    }

    /// Sets the status of the load that has this mailbox, unless that load is ready for good.
    pub fn set_load_status(&self, mailbox: &Arc<Mailbox>, status: &LoadStatus) {
        let mut commit = Commit::begin(self);
        let would_change = |load: &LoadRecord| {
            Arc::ptr_eq(&load.mailbox, mailbox) && load.status != *status && !load.status.is_ready()
        };
        if commit.before().loads().iter().any(would_change) {
            commit.loads().set_status(mailbox, status);
            commit.finish();
        }
    }

    /// For a flag service whose context has changed. If it `is_running`, it counts as not done until
    /// its next answer. An answer for the former context that was refused is forgotten.
    pub fn await_new_flags(&self, service: &LayerId, is_running: bool) {
        let mut commit = Commit::begin(self);
        forget_former_context(&mut commit, service, is_running);
        commit.finish();
    }

    /// [`Store::await_new_flags`] for a user who has left. The flags in force go too, whatever the
    /// checks say. The service keeps `owned_path`, so that nothing shows through from below.
    pub fn withdraw_flags(
        &self,
        service: &LayerId,
        owned_path: Option<FlagServicePath>,
        is_running: bool,
    ) {
        let mut commit = Commit::begin(self);
        forget_former_context(&mut commit, service, is_running);
        if let Some(layer) = commit.values().layer_mut(service) {
            layer.propose(Content {
                flag_service: owned_path,
                is_forced: true,
                ..Content::of(Node::empty())
            });
        }
        commit.finish();
    }
}

fn forget_former_context(commit: &mut Commit<'_>, service: &LayerId, is_running: bool) {
    if is_running {
        commit.loads().update_progress(service, &Progress::reset);
    }
    if let Some(layer) = commit.values().layer_mut(service) {
        layer.drop_proposal();
    }
}

/// The app's own writes. One that is refused is not remembered: its caller gets the error.
impl Store {
    pub fn write(
        &self,
        view: HydrationView,
        write: &dyn Fn(&mut Writer<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut commit = Commit::begin(self);
        let before = commit.before();
        let timing = before.hydration.timing_of_write(view);
        let layer = commit.values().writes_layer(before.scope_depth, timing);
        let id = layer.id().clone();

        let merged = &before.values.view(before.settings()).root;
        let mut writer = Writer::new(merged, layer.tree().clone(), before.origin_in(&id));
        write(&mut writer)?;
        layer.propose(Content::of(writer.into_tree()));

        if let Some(refusal) = commit.refusal_of(&id) {
            return Err(refusal);
        }
        commit.finish_for_caller();
        Ok(())
    }

    /// Takes back every write that was made to this very environment.
    pub fn reset_writes(&self) -> Result<(), Error> {
        let mut commit = Commit::begin(self);
        let before = commit.before();
        let mut own_writes = Vec::new();
        for layer in before.layers() {
            if layer.info.rank == Rank::Writes && layer.info.scope_depth == before.scope_depth {
                own_writes.push(layer.id().clone());
            }
        }
        for id in &own_writes {
            if let Some(layer) = commit.values().layer_mut(id) {
                layer.propose(Content::of(Node::empty()));
            }
        }
        for id in &own_writes {
            if let Some(refusal) = commit.refusal_of(id) {
                return Err(refusal);
            }
        }
        commit.values().remove_layers(&own_writes);
        commit.finish_for_caller();
        Ok(())
    }
}

/// The changes that follow another environment, or hydration.
impl Store {
    /// For a scope: takes over a new state of the parent.
    pub fn inherit(&self, parent: &State) {
        let mut commit = Commit::begin(self);
        let scope_depth = commit.before().scope_depth;
        commit.values().inherit(&parent.values, scope_depth);
        commit.loads().inherit(&parent.loads);
        commit.hydration().follow(&parent.hydration);
        commit.finish_for_caller();
    }

    /// For a provider inside another: hydrates for as long as the `outer` one does.
    pub fn follow_hydration(&self, outer: &State) {
        let mut commit = Commit::begin(self);
        if commit.before().hydration.is_running() != outer.hydration.is_running() {
            commit.hydration().follow(&outer.hydration);
            commit.finish();
        }
    }

    pub fn begin_hydration(&self) {
        let mut commit = Commit::begin(self);
        commit.hydration().begin();
        commit.finish();
    }

    pub fn finish_hydration(&self) {
        let mut commit = Commit::begin(self);
        commit.hydration().finish();
        commit.finish();
    }

    /// In the server's view, where no source starts: records which sources and loads count as
    /// pending.
    pub fn settle_unstarted_loads(&self) {
        let mut commit = Commit::begin(self);
        let view = commit.before().to_server_view();
        commit.loads().clone_from(&view.loads);
        commit.finish();
    }
}
