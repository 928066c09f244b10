//! The future that runs the sources of one load.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use super::gate::Gate;
use super::running_source::{Fault, RunningSource};
use super::sink::LoadContext;
use super::{LoadEvent, LoaderHandle};
use crate::debug::opaque_debug;
use crate::error::ErrorKind;
use crate::status::{Command, LoadStatus, SourceState, Target};
use crate::store::{Side, State, Subscription};
use crate::sync::Shared;

/// Runs the sources of a load. It is `Send` on native targets and local on wasm.
///
/// The adapters spawn it; you meet it only if you call
/// [`Environment::load`](crate::Environment::load) yourself. It stays for live sources, reloads and
/// retries, and ends only when it is [destroyed](LoaderHandle::destroy). So spawn it, and await
/// [`Environment::ready`](crate::Environment::ready). Dropping it cancels its requests, timers and
/// sockets.
#[must_use = "sources that need time load only while the loader is polled; dropping it cancels them"]
pub struct Loader {
    load: Shared<LoadContext>,
    sources: Vec<RunningSource>,
    gate: Gate,
    /// The status that hooks and the log were last told.
    announced: LoadStatus,
    /// Whether all sources were done at the last look, so that hooks are told only of a change.
    were_all_done: bool,
    has_ended: bool,
    /// Wakes the loader after each commit. The gate may be waiting for a write, for a change in a
    /// parent, or for a feed that is used from a callback.
    _commits: Subscription,
}

opaque_debug!(Loader);

impl Loader {
    /// The handle that follows and steers this load.
    pub fn handle(&self) -> LoaderHandle {
        self.load.handle.clone()
    }

    /// Starts the sources, and runs them as far as they go without waiting.
    pub(super) fn start(
        load: Shared<LoadContext>,
        sources: Vec<RunningSource>,
        gate: Gate,
    ) -> Self {
        let state = load.store().state();
        let mailbox = load.mailbox.clone();
        let on_commit = move |_: &Arc<State>| mailbox.wake_loader();
        let mut loader = Self {
            _commits: load.store().watch(&state, Box::new(on_commit)),
            load,
            sources,
            gate,
            announced: LoadStatus::Loading,
            were_all_done: false,
            has_ended: false,
        };
        // Only a server loads into the server's view, and a browser need not link that case.
        if cfg!(not(target_family = "wasm")) && state.side() == Side::ServerView {
            loader.end_without_starting();
        } else {
            loader.load.emit(LoadEvent::BeforeLoad);
            loader.run(&mut Context::from_waker(Waker::noop()));
        }
        loader
    }

    /// A server runs none of the browser's sources and hooks. It only learns what is still to come.
    fn end_without_starting(&mut self) {
        if let Some(mistake) = self.gate.mistake() {
            self.load.handle.environment().log(mistake);
        }
        self.load.store().settle_unstarted_loads();
        self.has_ended = true;
    }

    /// Works until nothing more can happen without a wait.
    fn run(&mut self, context: &mut Context<'_>) {
        while !self.has_ended {
            self.load.mailbox.set_waker(context.waker());
            if self.load.mailbox.is_destroyed() {
                self.end();
            } else if !self.run_one_round(context) {
                return;
            }
        }
    }

    /// Gives each source and the gate a turn. Returns whether another round could get further.
    ///
    /// Commands are obeyed between any two turns, since hooks and watchers send them.
    fn run_one_round(&mut self, context: &mut Context<'_>) -> bool {
        let mut has_moved = self.obey_commands();
        for index in 0..self.sources.len() {
            if self.sources[index].wants_to_start() && self.has_turn(index) {
                self.sources[index].start();
                has_moved = true;
            }
            has_moved |= self.sources[index].poll(context);
            has_moved |= self.obey_commands();
        }
        self.update_status(context);
        has_moved |= self.obey_commands();
        has_moved || self.load.mailbox.is_destroyed()
    }

    /// An ordered source waits for the ordered source before it. Any other may always start.
    fn has_turn(&self, index: usize) -> bool {
        if !self.sources[index].is_ordered() {
            return true;
        }
        let previous = self.sources.iter().take(index).rfind(|it| it.is_ordered());
        previous.is_none_or(|previous| previous.progress().is_done())
    }

    /// Acts on the commands that have come. Returns whether there were any.
    fn obey_commands(&mut self) -> bool {
        let mut has_obeyed = false;
        while let Some(command) = self.load.mailbox.receive() {
            has_obeyed = true;
            match command {
                Command::Resolve => self.gate.resolve(),
                Command::Reject(error) => self.gate.reject(error),
                Command::Retry => self.retry(),
                Command::Complete(target) => self.for_each_source(&target, RunningSource::complete),
                Command::Reload(target) => self.for_each_source(&target, RunningSource::reload),
                Command::Restart(target) => self.for_each_source(&target, RunningSource::restart),
            }
        }
        has_obeyed
    }

    fn for_each_source(&mut self, target: &Target, act: fn(&mut RunningSource)) {
        for source in &mut self.sources {
            if target.includes(&source.layer().id) {
                act(source);
            }
        }
    }

    fn retry(&mut self) {
        let fails_the_load = |source: &RunningSource| {
            source.layer().is_required
                && !source.layer().ignores_error
                && source.progress().state() == SourceState::Failed
        };
        let fault = if self.sources.iter().any(fails_the_load) {
            Fault::Source
        } else if self.gate.has_validated() {
            Fault::Initializer
        } else {
            Fault::Values
        };
        self.gate.forget_rejection();
        self.announced = LoadStatus::Loading;
        for source in &mut self.sources {
            source.retry(fault);
        }
    }

    /// Asks the gate for the load's status, records it, and tells the hooks of any news.
    fn update_status(&mut self, context: &mut Context<'_>) {
        if !self.announced.is_ready() {
            let status = self.gate.poll_status(&self.load, &self.sources, context);
            self.load
                .store()
                .set_load_status(&self.load.mailbox, &status);
            if self.announced != status {
                self.announced = status;
                self.announce();
            }
        }
        let are_all_done = self.sources.iter().all(|it| it.progress().is_done());
        let is_news = are_all_done && !self.were_all_done;
        self.were_all_done = are_all_done;
        if is_news {
            self.load.emit(LoadEvent::AllCompleted);
        }
    }

    fn announce(&self) {
        match &self.announced {
            LoadStatus::Ready => self.load.emit(LoadEvent::Ready),
            LoadStatus::Failed(error) => {
                // A source that has run and failed has logged that itself.
                let is_logged = error.kind() == ErrorKind::Source && self.gate.mistake().is_none();
                if !is_logged {
                    self.load.store().state().settings().log(error);
                }
                self.load.emit(LoadEvent::Failed { error });
            }
            LoadStatus::Idle | LoadStatus::Loading => {}
        }
    }

    /// Cancels the sources. A load that is pending is resolved, and one that has failed stays so.
    fn end(&mut self) {
        if self.has_ended {
            return;
        }
        self.has_ended = true;
        self.load.mailbox.destroy();
        self.obey_commands();
        match self.announced.error() {
            Some(error) if !self.gate.is_resolved() => self.gate.reject(error.clone()),
            _ => self.gate.stop_waiting(),
        }
        self.for_each_source(&Target::All, RunningSource::end);
        self.update_status(&mut Context::from_waker(Waker::noop()));
    }
}

impl Future for Loader {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        self.run(context);
        if self.has_ended {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        // Hooks that ran during a panic could turn it into an abort.
        if !std::thread::panicking() {
            self.end();
        }
    }
}
