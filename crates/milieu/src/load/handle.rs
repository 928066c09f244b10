//! Steering a load, from a hook or from outside.

use std::sync::{Arc, Mutex};
use std::task::Waker;

use super::{LoadRecord, Loader};
use crate::error::opaque_debug;
use crate::threads::lock;
use crate::{Environment, Error, ErrorKind, LoadStatus, SourceStatus};

/// `None` stands for all sources.
type Target = Option<Arc<str>>;

/// What a handle asks of the loader. It holds the function, so that an app has the code only of the commands it gives.
pub(crate) struct Command {
    pub(super) act: fn(&mut Loader, &Command),
    pub(super) target: Target,
    pub(super) error: Option<Error>,
    /// Whatever its target sends from now on is ignored.
    stops: bool,
}

impl Command {
    fn new(act: fn(&mut Loader, &Command), target: Target) -> Self {
        Self {
            act,
            target,
            error: None,
            stops: false,
        }
    }

    fn complete(target: Target) -> Self {
        Self {
            stops: true,
            ..Self::new(
                |loader, command| loader.for_each(command.target.as_deref(), Loader::complete),
                target,
            )
        }
    }

    fn reload(target: Target) -> Self {
        Self::new(
            |loader, command| loader.for_each(command.target.as_deref(), Loader::reload),
            target,
        )
    }

    /// Like a reload, but whatever the source is doing is dropped.
    pub fn restart(id: Arc<str>) -> Self {
        Self {
            stops: true,
            ..Self::new(
                |loader, command| loader.for_each(command.target.as_deref(), Loader::restart),
                Some(id),
            )
        }
    }
}

/// The loader's mailbox. The loader itself cannot be shared: on wasm its sources are not `Send`.
#[derive(Default)]
pub(crate) struct Control(Mutex<Mailbox>);

#[derive(Default)]
struct Mailbox {
    commands: Vec<Command>,
    is_destroyed: bool,
    waker: Option<Waker>,
}

impl Control {
    pub fn send(&self, command: Command) {
        lock(&self.0).commands.push(command);
        self.wake();
    }

    pub(super) fn wake(&self) {
        let waker = lock(&self.0).waker.take();
        if let Some(waker) = waker {
            waker.wake();
        }
    }

    pub(super) fn destroy(&self) {
        lock(&self.0).is_destroyed = true;
        self.wake();
    }

    pub(super) fn set_waker(&self, waker: &Waker) {
        lock(&self.0).waker = Some(waker.clone());
    }

    pub(super) fn next_command(&self) -> Option<Command> {
        let commands = &mut lock(&self.0).commands;
        (!commands.is_empty()).then(|| commands.remove(0))
    }

    pub fn is_destroyed(&self) -> bool {
        lock(&self.0).is_destroyed
    }

    /// Whether this source has been told to stop, though the loader has yet to act on that.
    pub(super) fn is_stopping(&self, id: &str) -> bool {
        let mailbox = lock(&self.0);
        let stops = |command: &Command| {
            command.stops && command.target.as_deref().is_none_or(|target| target == id)
        };
        mailbox.is_destroyed || mailbox.commands.iter().any(stops)
    }
}

/// Follows and steers a load. It is cheap to clone, `Send` and `Sync`.
///
/// The [`Loader`](crate::Loader) acts on a call when it next runs, which inside a hook is before
/// it goes on. With no loader, calls do nothing.
#[derive(Clone, PartialEq)]
pub struct LoaderHandle {
    pub(crate) environment: Environment,
    pub(crate) name: Option<Arc<str>>,
}

opaque_debug!(LoaderHandle);

impl LoaderHandle {
    /// The environment that is being loaded.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// How far the load has come.
    pub fn status(&self) -> LoadStatus {
        self.environment.snapshot().status_of(self.name.as_deref())
    }

    /// The status of the source with this id.
    pub fn source(&self, id: &str) -> Option<SourceStatus> {
        self.environment.snapshot().source(id)
    }

    /// Makes the load ready without waiting for its required sources, which go on, or its
    /// initializers. A typed configuration must still fit.
    pub fn resolve(&self) {
        self.send(Command::new(
            |loader, _| (loader.gate.is_resolved, loader.gate.rejection) = (true, None),
            None,
        ));
    }

    /// Fails a load that is not ready yet. Its sources go on.
    pub fn reject(&self, error: impl Into<Error>) {
        let reject = Command::new(
            |loader, command| loader.gate.rejection.clone_from(&command.error),
            None,
        );
        self.send(Command {
            error: Some(error.into()),
            ..reject
        });
    }

    /// Stops a source, or keeps it from starting, and counts it as completed. Its values stay.
    pub fn complete(&self, id: &str) -> Result<(), Error> {
        self.target(id)
            .map(|target| self.send(Command::complete(target)))
    }

    /// [`LoaderHandle::complete`] for every source.
    pub fn complete_all(&self) {
        self.send(Command::complete(None));
    }

    /// Loads a source again; its old values stay until new ones arrive. Calls during a fetch cause
    /// exactly one more fetch. A live source reconnects. A future or stream is left as it is.
    pub fn reload(&self, id: &str) -> Result<(), Error> {
        self.target(id)
            .map(|target| self.send(Command::reload(target)))
    }

    /// [`LoaderHandle::reload`] for every source.
    pub fn reload_all(&self) {
        self.send(Command::reload(None));
    }

    /// Tries a failed load again. If sources failed, those load again, and those that took a
    /// setting from the environment; if the values were at fault, all do.
    pub fn retry(&self) {
        let Some(record) = self
            .record()
            .filter(|record| record.status.error().is_some() && !record.control.is_destroyed())
        else {
            return;
        };
        self.send(Command::new(|loader, _| loader.retry(), None));
        // At once, so that `ready()` after this call waits for the new outcome.
        self.environment.store.note(&mut |state| {
            if let Some(load) = state
                .load_mut(&record.control)
                .filter(|load| load.status.error().is_some())
            {
                load.status = LoadStatus::Loading;
            }
        });
    }

    /// Ends the loader as dropping it does: requests, timers and sockets are cancelled, the values
    /// stay, and a pending load is resolved. The environment's shared loads end with its own.
    pub fn destroy(&self) {
        let state = self.environment.store.state();
        let loads = state
            .loads
            .iter()
            .filter(|load| self.name.is_none() || load.name == self.name);
        loads.for_each(|load| load.control.destroy());
    }

    fn record(&self) -> Option<LoadRecord> {
        self.environment
            .store
            .state()
            .load(self.name.as_deref())
            .cloned()
    }

    fn target(&self, id: &str) -> Result<Target, Error> {
        match self.record().is_some_and(|record| {
            record
                .layers
                .iter()
                .any(|layer| layer.is_source() && *layer.id == *id)
        }) {
            true => Ok(Some(id.into())),
            false => Err(Error::of(
                ErrorKind::Setup,
                format!("this load has no source with the id \"{id}\""),
            )),
        }
    }

    fn send(&self, command: Command) {
        if let Some(record) = self
            .record()
            .filter(|record| !record.control.is_destroyed())
        {
            record.control.send(command);
        }
    }
}
