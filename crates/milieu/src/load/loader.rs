//! The future that runs the sources of one load.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::task::{Context, Poll, Waker};

use super::gate::Gate;
use super::sink::{Common, Sink};
use super::{LoadEvent, LoadStatus, LoaderHandle, Progress, SourceState};
use crate::error::opaque_debug;
use crate::store::{LayerInfo, ROOT, STATUS};
use crate::threads::{BoxFuture, Shared};
use crate::{ConfiguredSource, Error, ErrorKind, Subscription};

/// Runs the sources of a load. It is `Send` on native targets and local on wasm.
///
/// It stays for live sources, reloads and retries, and ends only when it is
/// [destroyed](LoaderHandle::destroy). So spawn it, and await [`Environment::ready`](crate::Environment::ready).
/// Dropping it cancels its requests, timers and sockets.
#[must_use = "sources that need time load only while the loader is polled; dropping it cancels them"]
pub struct Loader {
    common: Shared<Common>,
    sinks: Vec<Shared<Sink>>,
    slots: Vec<Slot>,
    pub(super) gate: Gate,
    /// The status that hooks and the log were last told.
    announced: LoadStatus,
    all_were_done: bool,
    has_ended: bool,
    _changes: Subscription,
}

opaque_debug!(Loader);

struct Slot {
    /// `None` once a future or stream has been stopped, since it could never start again.
    source: Option<Shared<ConfiguredSource>>,
    running: Option<BoxFuture<'static, Result<(), Error>>>,
    is_ordered: bool,
    /// It should start as soon as it is not running and it is its turn.
    is_due: bool,
}

impl Loader {
    /// The handle that follows and steers this load.
    pub fn handle(&self) -> LoaderHandle {
        self.common.handle.clone()
    }

    pub(super) fn start(
        common: Shared<Common>,
        sources: Vec<ConfiguredSource>,
        infos: &[Arc<LayerInfo>],
        gate: Gate,
    ) -> Self {
        let (mut slots, mut sinks) = (Vec::new(), Vec::new());
        for (source, info) in sources.into_iter().zip(infos) {
            let (is_ordered, is_due) = (source.layer.ordered, gate.mistake.is_none());
            slots.push(Slot {
                source: Some(Shared::new(source)),
                running: None,
                is_ordered,
                is_due,
            });
            sinks.push(Sink::new(&common, info.clone()));
        }
        // A write, a parent's change or a feed used from a callback can each be what the gate waits for.
        let (store, control) = (&common.handle.environment.store, common.control.clone());
        let wake = move |_: &_| {
            control.wake();
            None
        };
        let changes = store.watch(store.state().revision, vec![ROOT, STATUS], Box::new(wake));
        let mut loader = Self {
            common,
            sinks,
            slots,
            gate,
            announced: LoadStatus::Loading,
            all_were_done: false,
            has_ended: false,
            _changes: changes,
        };
        #[cfg(not(target_family = "wasm"))]
        if crate::rendering::hold_back(&loader.common.handle, loader.gate.mistake.as_ref()) {
            loader.has_ended = true;
            return loader;
        }
        loader.common.emit(LoadEvent::BeforeLoad);
        _ = loader.run(&mut Context::from_waker(Waker::noop()));
        loader
    }

    fn run(&mut self, context: &mut Context<'_>) -> Poll<()> {
        let mut has_moved = true;
        while has_moved && !self.has_ended {
            self.common.control.set_waker(context.waker());
            if self.common.control.is_destroyed() {
                self.end();
                break;
            }
            has_moved = self.obey();
            for index in 0..self.slots.len() {
                has_moved |= self.step(index, context) | self.obey();
            }
            self.judge(context);
            has_moved |= self.obey() || self.common.control.is_destroyed();
        }
        if self.has_ended {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    }

    /// Starts a source if it is due, and polls it. Returns whether it started or ended.
    fn step(&mut self, index: usize, context: &mut Context<'_>) -> bool {
        let sink = self.sinks[index].clone();
        let starts =
            self.slots[index].is_due && self.slots[index].running.is_none() && self.has_turn(index);
        if starts {
            self.common
                .emit(LoadEvent::BeforeSource { id: &sink.info.id });
            if self.common.control.is_stopping(&sink.info.id) {
                return true;
            }
            self.slots[index].is_due = false;
            sink.set_progress(&|progress| {
                (progress.state, progress.error) = (SourceState::Loading, None)
            });
            self.slots[index].running = self.slots[index]
                .source
                .clone()
                .map(|source| source.start(sink.clone()));
        }
        let Some(Poll::Ready(outcome)) = self.slots[index]
            .running
            .as_mut()
            .map(|running| running.as_mut().poll(context))
        else {
            return starts;
        };
        self.slots[index].running = None;
        sink.finish(if self.common.control.is_stopping(&sink.info.id) {
            Ok(())
        } else {
            outcome
        });
        true
    }

    fn has_turn(&self, index: usize) -> bool {
        let previous = self.slots[..index].iter().rposition(|slot| slot.is_ordered);
        !self.slots[index].is_ordered
            || previous.is_none_or(|previous| self.sinks[previous].progress().is_done())
    }

    /// Acts on the commands that have come. Returns whether there were any.
    fn obey(&mut self) -> bool {
        let mut any = false;
        while let Some(command) = self.common.control.next_command() {
            any = true;
            (command.act)(self, &command);
        }
        any
    }

    pub(super) fn for_each(&mut self, id: Option<&str>, act: fn(&mut Self, usize)) {
        for index in 0..self.slots.len() {
            if id.is_none_or(|id| *self.sinks[index].info.id == *id) {
                act(self, index);
            }
        }
    }

    pub(super) fn complete(&mut self, index: usize) {
        let slot = &mut self.slots[index];
        let is_active = slot.running.take().is_some() | std::mem::take(&mut slot.is_due);
        slot.source.take_if(|source| source.run.info.one_shot);
        if is_active || !self.sinks[index].progress().is_done() {
            self.sinks[index].finish(Ok(()));
        }
    }

    pub(super) fn reload(&mut self, index: usize) {
        let slot = &mut self.slots[index];
        let Some(source) = slot
            .source
            .as_ref()
            .filter(|source| !source.run.info.one_shot && self.gate.mistake.is_none())
        else {
            return;
        };
        // Only a live source still runs once it has left the loading state.
        if source.run.info.live || self.sinks[index].progress().state != SourceState::Loading {
            slot.running = None;
        }
        slot.is_due = true;
    }

    pub(super) fn restart(&mut self, index: usize) {
        (self.slots[index].running, self.slots[index].is_due) = (None, true);
    }

    pub(super) fn retry(&mut self) {
        let has_failed = |sink: &Sink| sink.progress().state == SourceState::Failed;
        let source_is_at_fault = self
            .sinks
            .iter()
            .any(|sink| sink.info.required && !sink.info.ignore_error && has_failed(sink));
        let values_are_at_fault = !source_is_at_fault && !self.gate.is_past_sources();
        (self.gate.rejection, self.announced) = (None, LoadStatus::Loading);
        for (slot, sink) in self.slots.iter_mut().zip(&self.sinks) {
            let Some(source) = slot
                .source
                .as_ref()
                .filter(|_| self.gate.mistake.is_none() && sink.progress().is_done())
            else {
                continue;
            };
            let could_differ =
                values_are_at_fault || (source_is_at_fault && sink.has_consulted.load(Relaxed));
            if has_failed(sink) || (could_differ && !source.run.info.one_shot) {
                (slot.running, slot.is_due) = (None, true);
                sink.set_progress(&|progress| *progress = Progress::waiting());
            }
        }
    }

    fn judge(&mut self, context: &mut Context<'_>) {
        let store = self.common.handle.environment.store.clone();
        if !self.announced.is_ready() {
            let status = self.gate.judge(&self.common, &self.sinks, context);
            let control = &self.common.control;
            if store
                .state()
                .loads
                .iter()
                .any(|load| Arc::ptr_eq(&load.control, control) && load.status != status)
            {
                store.note(&mut |state| {
                    if let Some(load) = state.load_mut(control) {
                        load.status = status.clone();
                    }
                });
            }
            if self.announced != status {
                self.announced = status;
                self.announce();
            }
        }
        let all_are_done = self.sinks.iter().all(|sink| sink.progress().is_done());
        if !std::mem::replace(&mut self.all_were_done, all_are_done) && all_are_done {
            self.common.emit(LoadEvent::AllCompleted);
        }
    }

    fn announce(&self) {
        match &self.announced {
            LoadStatus::Ready => self.common.emit(LoadEvent::Ready),
            LoadStatus::Failed(error) => {
                // A source's failure has been logged as such.
                if error.kind() != ErrorKind::Source || self.gate.mistake.is_some() {
                    self.common
                        .handle
                        .environment
                        .store
                        .state()
                        .settings
                        .log(error);
                }
                self.common.emit(LoadEvent::Failed { error });
            }
            LoadStatus::Idle | LoadStatus::Loading => {}
        }
    }

    fn end(&mut self) {
        if std::mem::replace(&mut self.has_ended, true) {
            return;
        }
        self.common.control.destroy();
        self.obey();
        match &self.announced {
            LoadStatus::Failed(error) if !self.gate.is_resolved => {
                self.gate.rejection = Some(error.clone())
            }
            _ => self.gate.is_resolved = true,
        }
        self.for_each(None, Self::complete);
        self.slots.clear();
        self.judge(&mut Context::from_waker(Waker::noop()));
    }
}

impl Future for Loader {
    type Output = ();

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        self.get_mut().run(context)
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
