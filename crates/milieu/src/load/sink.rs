//! Where a source's values and outcomes enter the store, past the load's middleware and hooks.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::setup::{Hook, Middleware};
use super::{LoadEvent, LoaderHandle};
use crate::configuration::{warn_about_typos, with_advice};
use crate::environment::Environment;
use crate::error::{Error, ErrorKind};
use crate::source::{Delivery, Sink};
use crate::spelling::LOOKS_FOR_TYPOS;
use crate::status::{Mailbox, Progress};
use crate::store::{FlagServicePath, LayerInfo, LayerUpdate, Store};
use crate::sync::Shared;
use crate::value::{LayerId, Node};

#[derive(Debug, thiserror::Error)]
#[error("its values are not a JSON object; only a source with a path may send others")]
struct NotAnObject;

/// The part of a load that its loader and all its sources share.
pub(super) struct LoadContext {
    pub handle: LoaderHandle,
    pub mailbox: Arc<Mailbox>,
    pub hook: Option<Hook>,
    pub middleware: Option<Middleware>,
}

impl LoadContext {
    pub fn store(&self) -> &Store {
        self.handle.environment().store()
    }

    pub fn emit(&self, event: LoadEvent<'_>) {
        if let Some(hook) = &self.hook {
            hook(event, &self.handle);
        }
    }
}

/// The [`Sink`] of one source of a load.
pub(super) struct SourceSink {
    pub load: Shared<LoadContext>,
    pub layer: Arc<LayerInfo>,
    environment: Environment,
    depends_on_settings: AtomicBool,
}

impl SourceSink {
    pub fn new(load: Shared<LoadContext>, layer: Arc<LayerInfo>) -> Self {
        Self {
            environment: load.handle.environment().for_source(&layer.id),
            load,
            layer,
            depends_on_settings: AtomicBool::new(false),
        }
    }

    /// The source's id, as hooks and middleware get it.
    pub fn id(&self) -> &str {
        self.layer.id.name()
    }

    pub fn progress(&self) -> Progress {
        self.load.store().state().progress(&self.layer.id).clone()
    }

    pub fn update_progress(&self, update: &dyn Fn(&mut Progress)) {
        self.load.store().update_progress(&self.layer.id, update);
    }

    /// Whether the source has been told to stop, though the loader has yet to act on that.
    pub fn is_stopping(&self) -> bool {
        self.load.mailbox.is_stopping(&self.layer.id)
    }

    /// Whether the source has taken a setting from the environment, such as its URL.
    pub fn depends_on_settings(&self) -> bool {
        self.depends_on_settings.load(Ordering::Relaxed)
    }

    /// Logs the keys of `values` that look like typos, and names them in the `outcome`'s refusal.
    fn point_out_typos<T>(&self, values: &Node, outcome: Result<T, Error>) -> Result<T, Error> {
        let state = self.load.store().state();
        warn_about_typos(&state, values);
        outcome.map_err(|refusal| with_advice(refusal, &state, values))
    }

    fn complete(&self) {
        if !self.progress().is_loaded() {
            self.update_progress(&Progress::complete);
            self.load.emit(LoadEvent::SourceCompleted { id: self.id() });
        }
    }

    fn fail(&self, cause: Error) {
        let id = self.id();
        let is_skipped = cause.kind() == ErrorKind::Skipped;
        if is_skipped && !self.layer.is_required {
            self.update_progress(&Progress::skip);
            self.load.emit(LoadEvent::SourceCompleted { id });
            return;
        }

        let error = Error::source_failed(self.layer.id.name(), cause);
        let before = self.progress();
        // A live source that keeps failing in the same way is no news.
        if before.has_failed() && before.error() == Some(&error) {
            return;
        }
        self.update_progress(&|progress| {
            progress.fail(error.clone());
            if is_skipped {
                progress.skip();
            }
        });
        self.load.store().state().settings().log(&error);
        self.load
            .emit(LoadEvent::SourceFailed { id, error: &error });
    }
}

impl Sink for SourceSink {
    fn layer(&self) -> &LayerId {
        &self.layer.id
    }

    fn environment(&self) -> &Environment {
        &self.environment
    }

    fn mailbox(&self) -> &Arc<Mailbox> {
        &self.load.mailbox
    }

    fn deliver(&self, delivery: Delivery) -> Result<(), Error> {
        if self.is_stopping() {
            return Ok(());
        }
        let id = self.id();
        let mut document = delivery.update.document;
        if let Some(middleware) = &self.load.middleware {
            document = middleware(id, document)?;
        }
        if delivery.path.is_root() && !document.node()?.is_map() {
            return Err(Error::with_kind(ErrorKind::Document, &NotAnObject));
        }
        // Only hooks get a clone. Without one, the tree takes its origin with no copying.
        let mut document_for_hooks = None;
        if self.load.hook.is_some() {
            let values = document_for_hooks.insert(document.clone());
            self.load.emit(LoadEvent::BeforeAdd { id, values });
        }

        let mut origin = self.load.store().state().origin_in(&self.layer.id);
        origin.has_exact_key = delivery.has_exact_keys;
        origin.has_loose_key = delivery.has_loose_keys;
        origin.is_private |= delivery.is_private;
        let values = document.into_node(origin)?.placed_at(&delivery.path);
        #[cfg(not(target_family = "wasm"))]
        let values = {
            let state = self.load.store().state();
            crate::typed::survey::settle_blanks(&state.configurations(), values, state.settings())
        };
        // The search for typos needs the values again if they are refused.
        let values_to_survey = LOOKS_FOR_TYPOS.then(|| values.clone());
        let completes_source = delivery.is_live && !self.progress().is_loaded();
        let outcome = self.load.store().update_layer(LayerUpdate {
            layer: &self.layer.id,
            mailbox: &self.load.mailbox,
            values,
            patch: delivery.update.patch,
            replaces_page: delivery.update.replaces_page && delivery.path.is_root(),
            flag_service: delivery.flag_service.map(|rules| FlagServicePath {
                path: delivery.path,
                rules,
            }),
            completes_source,
            is_stand_in: delivery.is_stand_in,
        });
        let watchers_panic = match values_to_survey {
            Some(values) => self.point_out_typos(&values, outcome)?,
            None => outcome?,
        };

        // The values are in force, but a part of the app may not have taken them up.
        if let Some(panic) = watchers_panic {
            let error = Error::source_failed(self.layer.id.name(), panic.to_error("a watcher"));
            self.update_progress(&|progress| progress.report(error.clone()));
        }

        if let Some(values) = &document_for_hooks {
            self.load.emit(LoadEvent::AfterAdd { id, values });
        }
        if completes_source {
            self.load.emit(LoadEvent::SourceCompleted { id });
        }
        Ok(())
    }

    fn finish(&self, outcome: Result<(), Error>) {
        match outcome {
            Ok(()) => self.complete(),
            Err(cause) => self.fail(cause),
        }
    }

    fn note_dependency(&self) {
        self.depends_on_settings.store(true, Ordering::Relaxed);
    }
}
