//! The way from the flag context to one running flag service.

use std::sync::{Arc, Weak};

use crate::load::{Command, Control, Progress};
use crate::source::Claim;
use crate::store::{LayerInfo, STATUS, Store};
use crate::tree::Node;
use crate::{Environment, Error, ErrorKind, Feed, Wait};

#[derive(Clone)]
pub(super) struct Link {
    /// Weak, since the store's settings hold the link.
    store: Weak<Store>,
    control: Arc<Control>,
    info: Arc<LayerInfo>,
    claim: Option<Claim>,
}

impl Link {
    pub fn new(feed: &Feed) -> Result<Self, Error> {
        let path = feed.place();
        if path.is_root() {
            let message = "a flag service owns its path, so it needs one; add `.at(\"flags\")`";
            return Err(Error::of(ErrorKind::Setup, message.into()).fatal());
        }
        Ok(Self {
            store: Arc::downgrade(&feed.environment().store),
            control: feed.0.sink.control().clone(),
            info: feed.0.sink.info.clone(),
            claim: feed
                .0
                .options
                .info
                .owner
                .clone()
                .map(|owner| Claim { path, owner }),
        })
    }

    pub fn is_running(&self) -> bool {
        !self.control.is_destroyed()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.info, &other.info)
    }

    /// With `withdraws`, the present answer goes at once, and nothing that it hid comes back.
    pub fn restart(&self, withdraws: bool) {
        let Some(store) = self.store.upgrade() else {
            return;
        };
        let is_running = self.is_running();
        let restart =
            || is_running.then(|| self.control.send(Command::restart(self.info.id.clone())));
        // Before, so that a loader on another thread adds no old answer; after, so that it loses no new one.
        restart();
        store.note(&mut |state| {
            if is_running {
                state.set_progress(&self.info, &|progress| *progress = Progress::waiting());
            }
            if withdraws && let Some(layer) = state.layer_mut(&self.info) {
                (layer.tree, layer.claim) = (Node::empty(), self.claim.clone());
                state.is_forced = true;
            }
        });
        restart();
    }

    pub fn done(&self) -> Option<Wait<Result<(), Error>>> {
        let environment = Environment {
            is_unmasked: true,
            ..Environment::of(self.store.upgrade()?)
        };
        let info = self.info.clone();
        Some(environment.wait_for(move |snapshot| {
            snapshot.note(STATUS);
            match snapshot.state.layer(&info).map(|layer| &layer.progress) {
                Some(progress) if !progress.is_done() => None,
                Some(progress) if progress.has_failed() => {
                    Some(progress.error.clone().map_or(Ok(()), Err))
                }
                _ => Some(Ok(())),
            }
        }))
    }
}
