//! The queue through which handles steer a loader.
//!
//! A handle cannot call the loader itself, since on wasm the loader's sources are not `Send`. So
//! the handle leaves a [`Command`] here and wakes the loader's task.

use std::sync::Mutex;
use std::task::Waker;

use crate::error::Error;
use crate::sync::lock;
use crate::value::LayerId;

/// A request to the loader. The methods of [`LoaderHandle`](crate::LoaderHandle) describe most.
#[derive(PartialEq)]
pub(crate) enum Command {
    Resolve,
    Reject(Error),
    Retry,
    Complete(Target),
    Reload(Target),
    /// Like a reload, but a request that is on its way is dropped.
    Restart(Target),
}

/// The sources that a command is for.
#[derive(PartialEq)]
pub(crate) enum Target {
    All,
    Source(LayerId),
}

impl Target {
    pub fn includes(&self, source: &LayerId) -> bool {
        match self {
            Self::All => true,
            Self::Source(target) => target == source,
        }
    }
}

#[derive(Default)]
pub(crate) struct Mailbox(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    /// Oldest first.
    commands: Vec<Command>,
    is_destroyed: bool,
    loader: Option<Waker>,
}

impl Mailbox {
    pub fn send(&self, command: Command) {
        lock(&self.0).commands.push(command);
        self.wake_loader();
    }

    /// Sends a command in place of an equal one that still waits. So the queue stays short however
    /// often an app asks for the same thing.
    pub fn send_once(&self, command: Command) {
        lock(&self.0).commands.retain(|earlier| *earlier != command);
        self.send(command);
    }

    pub fn receive(&self) -> Option<Command> {
        let commands = &mut lock(&self.0).commands;
        if commands.is_empty() {
            return None;
        }
        Some(commands.remove(0))
    }

    /// Tells the loader to end for good.
    pub fn destroy(&self) {
        lock(&self.0).is_destroyed = true;
        self.wake_loader();
    }

    pub fn is_destroyed(&self) -> bool {
        lock(&self.0).is_destroyed
    }

    /// Whether `source` has been told to stop, though the loader has yet to act on that. Values
    /// that the source sends meanwhile are ignored.
    pub fn is_stopping(&self, source: &LayerId) -> bool {
        let stops_source = |command: &Command| match command {
            Command::Complete(target) | Command::Restart(target) => target.includes(source),
            _ => false,
        };
        let contents = lock(&self.0);
        contents.is_destroyed || contents.commands.iter().any(stops_source)
    }

    pub fn set_waker(&self, loader: &Waker) {
        lock(&self.0).loader = Some(loader.clone());
    }

    pub fn wake_loader(&self) {
        // The lock is released first, since a waker may run the loader at once.
        let loader = lock(&self.0).loader.take();
        if let Some(loader) = loader {
            loader.wake();
        }
    }
}
