//! Where a source's values and outcomes enter the environment.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::handle::Control;
use super::setup::{Hook, Middleware};
use super::{LoadEvent, LoaderHandle, Progress, SourceState};
use crate::source::{Claim, Parcel};
use crate::store::{LayerInfo, State};
use crate::threads::Shared;
use crate::tree::Origin;
use crate::{Environment, Error, ErrorKind};

/// What all sources of one load share.
pub(super) struct Common {
    pub handle: LoaderHandle,
    pub control: Arc<Control>,
    pub hooks: Vec<Hook>,
    pub middleware: Vec<Middleware>,
}

impl Common {
    pub fn emit(&self, event: LoadEvent<'_>) {
        self.hooks.iter().for_each(|hook| hook(event, &self.handle));
    }
}

pub(crate) struct Sink {
    common: Shared<Common>,
    pub info: Arc<LayerInfo>,
    /// The handle that the source gets.
    pub environment: Environment,
    /// The source took a setting from the environment, so it should run again when others do.
    pub has_consulted: AtomicBool,
}

impl Sink {
    pub(super) fn new(common: &Shared<Common>, info: Arc<LayerInfo>) -> Shared<Self> {
        let environment = Environment {
            holder: Some(info.clone()),
            ..common.handle.environment.clone()
        };
        Shared::new(Self {
            common: common.clone(),
            info,
            environment,
            has_consulted: false.into(),
        })
    }

    pub fn wake_loader(&self) {
        self.common.control.wake();
    }

    pub fn control(&self) -> &Arc<Control> {
        &self.common.control
    }

    pub fn progress(&self) -> Progress {
        self.environment
            .store
            .state()
            .layer(&self.info)
            .map_or_else(Progress::loaded, |layer| layer.progress.clone())
    }

    pub fn set_progress(&self, change: &dyn Fn(&mut Progress)) {
        self.environment
            .store
            .note(&mut |state| state.set_progress(&self.info, change));
    }

    pub fn apply(&self, parcel: Parcel) -> Result<(), Error> {
        let Parcel {
            update,
            path,
            live,
            exact,
            private,
            owner,
        } = parcel;
        let (id, mut values) = (&*self.info.id, update.document);
        if self.common.control.is_stopping(id) {
            return Ok(());
        }
        for middleware in &self.common.middleware {
            values = middleware(id, values)?;
        }
        if path.is_root() && values.node()?.as_map().is_none() {
            let message =
                "its values are not a JSON object; only a source with a path may send others";
            return Err(Error::of(ErrorKind::Document, message.into()));
        }
        // Without a second owner, the tree takes its origin in place.
        let for_hooks = (!self.common.hooks.is_empty()).then(|| values.clone());
        if let Some(values) = &for_hooks {
            self.common.emit(LoadEvent::BeforeAdd { id, values });
        }
        let origin = self.environment.store.state().origin(&self.info);
        let origin = Origin {
            exact,
            private: private || origin.private,
            ..origin
        };
        let node = values.into_node(origin)?.placed_at(&path);
        let claim = owner.map(|owner| Claim { path, owner });
        let before = self.progress();
        let connects = live && before.state != SourceState::Loaded;
        self.environment.store.change(&mut |state: &mut State| {
            if claim.is_some() && self.common.control.is_stopping(id) {
                return Ok(());
            }
            if let Some(layer) = state.layer_mut(&self.info) {
                // A claim outlasts a fallback's values, or a signed-out user's flags would show from below.
                if claim.is_some() {
                    layer.claim.clone_from(&claim);
                }
                layer.tree = match update.patch {
                    Some(patch) => patch(Some(layer.tree.clone()), &node),
                    None => node.clone(),
                };
            }
            if connects {
                state.set_progress(&self.info, &|progress| *progress = Progress::loaded());
            } else if before.error.is_some() {
                state.set_progress(&self.info, &|progress| progress.error = None);
            }
            Ok(())
        })?;
        if let Some(values) = &for_hooks {
            self.common.emit(LoadEvent::AfterAdd { id, values });
        }
        if connects {
            self.common.emit(LoadEvent::SourceCompleted { id });
        }
        Ok(())
    }

    pub fn report(&self, cause: Error) {
        let error = Error::source_failed(&self.info.id, cause);
        if self.progress().error.as_ref() != Some(&error) {
            self.set_progress(&|progress| progress.error = Some(error.clone()));
            self.environment.store.state().settings.log(&error);
        }
    }

    /// Records that the source is done. A live one may come back from a failure.
    pub fn finish(&self, outcome: Result<(), Error>) {
        let (id, before) = (&*self.info.id, self.progress());
        let Err(cause) = outcome else {
            if before.state != SourceState::Loaded {
                self.set_progress(&|progress| {
                    (progress.state, progress.has_loaded) = (SourceState::Loaded, true)
                });
                self.common.emit(LoadEvent::SourceCompleted { id });
            }
            return;
        };
        let state = if cause.kind() == ErrorKind::Skipped {
            SourceState::Skipped
        } else {
            SourceState::Failed
        };
        if state == SourceState::Skipped && !self.info.required {
            self.set_progress(&|progress| progress.state = state);
            return self.common.emit(LoadEvent::SourceCompleted { id });
        }
        let error = Error::source_failed(&self.info.id, cause);
        // A live source that keeps failing in the same way is no news.
        if before.state != state || before.error.as_ref() != Some(&error) {
            self.set_progress(&|progress| {
                (progress.state, progress.error) = (state, Some(error.clone()))
            });
            self.environment.store.state().settings.log(&error);
            self.common
                .emit(LoadEvent::SourceFailed { id, error: &error });
        }
    }
}
