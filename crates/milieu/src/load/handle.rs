//! Steering a load, from a hook or from outside.

use crate::debug::opaque_debug;
use crate::environment::Environment;
use crate::error::{Error, ErrorKind};
use crate::status::{Command, LoadName, LoadRecord, LoadStatus, SourceStatus, Target};

#[derive(Debug, thiserror::Error)]
#[error("this load has no source with the id \"{0}\"")]
struct UnknownSource<'a>(&'a str);

/// Follows and steers a load. It is cheap to clone, `Send` and `Sync`.
///
/// The [`Loader`](crate::Loader) acts on a call when it next runs, which inside a hook is before
/// it goes on. With no loader, calls do nothing.
///
/// ```
/// # use milieu::{Environment, IntoSource, Setup, json};
/// let environment = Environment::new();
/// let _loader = environment.load(Setup::new().source(json!({ "tax": 19 }).id("prices")))?;
/// // In the handler of a refresh button:
/// environment.loader().reload("prices")?;
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct LoaderHandle {
    environment: Environment,
    name: LoadName,
}

opaque_debug!(LoaderHandle);

impl LoaderHandle {
    /// The environment that is being loaded.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// How far the load has come.
    pub fn status(&self) -> LoadStatus {
        self.environment.snapshot().status_of(&self.name)
    }

    /// The status of the source with this id.
    pub fn source(&self, id: &str) -> Option<SourceStatus> {
        self.environment.snapshot().source(id)
    }

    /// Makes the load ready without waiting for its required sources, which go on, or its
    /// initializers. A typed configuration must still fit.
    pub fn resolve(&self) {
        self.send(Command::Resolve);
    }

    /// Fails a load that is not ready yet. Its sources go on.
    pub fn reject(&self, error: impl Into<Error>) {
        self.send(Command::Reject(error.into()));
    }

    /// Stops a source, or keeps it from starting, and counts it as completed. Its values stay.
    pub fn complete(&self, id: &str) -> Result<(), Error> {
        self.send(Command::Complete(self.target(id)?));
        Ok(())
    }

    /// [`LoaderHandle::complete`] for every source.
    pub fn complete_all(&self) {
        self.send(Command::Complete(Target::All));
    }

    /// Loads a source again; its old values stay until new ones arrive. Calls during a fetch cause
    /// exactly one more fetch. A live source reconnects. A future or stream is left as it is.
    pub fn reload(&self, id: &str) -> Result<(), Error> {
        self.send(Command::Reload(self.target(id)?));
        Ok(())
    }

    /// [`LoaderHandle::reload`] for every source.
    pub fn reload_all(&self) {
        self.send(Command::Reload(Target::All));
    }

    /// Tries a failed load again. If sources failed, those load again, and those that took a
    /// setting from the environment; if the values were at fault, all do.
    pub fn retry(&self) {
        let Some(load) = self.running_load() else {
            return;
        };
        if load.status.error().is_none() {
            return;
        }
        load.mailbox.send(Command::Retry);
        // At once, so that `ready()` after this call waits for the new outcome.
        let store = self.environment.store();
        store.set_load_status(&load.mailbox, &LoadStatus::Loading);
    }

    /// Ends the loader as dropping it does: requests, timers and sockets are cancelled, the values
    /// stay, and a pending load is resolved. The environment's shared loads end with its own.
    pub fn destroy(&self) {
        for load in self.environment.store().state().loads() {
            if self.name.is_none() || load.name == self.name {
                load.mailbox.destroy();
            }
        }
    }

    pub(crate) fn new(environment: Environment, name: LoadName) -> Self {
        Self { environment, name }
    }

    pub(crate) fn name(&self) -> &LoadName {
        &self.name
    }

    /// The load's record, unless it has not started or has been destroyed.
    fn running_load(&self) -> Option<LoadRecord> {
        let state = self.environment.store().state();
        let load = state.load(&self.name)?;
        if load.mailbox.is_destroyed() {
            return None;
        }
        Some(load.clone())
    }

    fn target(&self, id: &str) -> Result<Target, Error> {
        let state = self.environment.store().state();
        if let Some(load) = state.load(&self.name) {
            for layer in state.layers() {
                let has_id = layer.info.is_source() && **layer.id().name() == *id;
                if has_id && load.layers.contains(layer.id()) {
                    return Ok(Target::Source(layer.id().clone()));
                }
            }
        }
        Err(Error::with_kind(ErrorKind::Setup, &UnknownSource(id)))
    }

    fn send(&self, command: Command) {
        if let Some(load) = self.running_load() {
            load.mailbox.send_once(command);
        }
    }
}
