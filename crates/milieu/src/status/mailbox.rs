//! The queue through which handles steer a loader.
//!
//! A handle cannot call the loader itself, since on wasm the loader's sources are not `Send`. So
//! the handle leaves a [`Command`] here and wakes the loader's task.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::task::Waker;

use crate::error::Error;
use crate::sync::lock;
use crate::value::LayerId;

/// A request to the loader. The methods of [`LoaderHandle`](crate::LoaderHandle) describe most.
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
    commands: VecDeque<Command>,
    is_destroyed: bool,
    loader: Option<Waker>,
}

impl Mailbox {
    pub fn send(&self, command: Command) {
        lock(&self.0).commands.push_back(command);
        self.wake_loader();
    }

    pub fn receive(&self) -> Option<Command> {
        lock(&self.0).commands.pop_front()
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
