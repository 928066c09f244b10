//! One source of a load, as the loader starts, polls and stops it.

use std::task::{Context, Poll};

use super::LoadEvent;
use super::sink::SourceSink;
use crate::error::Error;
use crate::source::{ConfiguredSource, Sink};
use crate::status::{Progress, SourceState};
use crate::store::LayerInfo;
use crate::sync::{BoxFuture, Shared};

pub(super) struct RunningSource {
    sink: Shared<SourceSink>,
    /// `None` if the source can never start: the setup has a mistake, the loader has ended, or the
    /// source is a future or stream that has been stopped.
    source: Option<Shared<ConfiguredSource>>,
    run: Option<BoxFuture<'static, Result<(), Error>>>,
    is_ordered: bool,
    /// Whether the source should start as soon as it is not running and has its turn.
    is_due: bool,
}

impl RunningSource {
    pub fn new(source: ConfiguredSource, sink: SourceSink, may_start: bool) -> Self {
        let mut running = Self {
            sink: Shared::new(sink),
            source: None,
            run: None,
            is_ordered: source.layer_options().is_ordered,
            is_due: may_start,
        };
        if may_start {
            running.source = Some(Shared::new(source));
        }
        running
    }

    pub fn layer(&self) -> &LayerInfo {
        &self.sink.layer
    }

    pub fn progress(&self) -> Progress {
        self.sink.progress()
    }

    pub fn is_ordered(&self) -> bool {
        self.is_ordered
    }

    pub fn wants_to_start(&self) -> bool {
        self.is_due && self.run.is_none()
    }

    pub fn start(&mut self) {
        let sink = &self.sink;
        sink.load.emit(LoadEvent::BeforeSource { id: sink.id() });
        // A hook may have completed the source just now.
        if sink.is_stopping() {
            return;
        }
        self.is_due = false;
        if let Some(source) = &self.source {
            sink.update_progress(&Progress::start);
            self.run = Some(source.clone().run_into(sink.clone()));
        }
    }

    /// Polls the source if it is running. Returns whether it has ended just now.
    pub fn poll(&mut self, context: &mut Context<'_>) -> bool {
        let Some(run) = &mut self.run else {
            return false;
        };
        let Poll::Ready(outcome) = run.as_mut().poll(context) else {
            return false;
        };
        self.run = None;
        // A source that was told to stop has not failed, whatever it says.
        if self.sink.is_stopping() {
            self.sink.finish(Ok(()));
        } else {
            self.sink.finish(outcome);
        }
        true
    }

    /// Stops the source, or keeps it from starting, and counts it as completed.
    pub fn complete(&mut self) {
        let was_active = self.run.is_some() || self.is_due;
        self.run = None;
        self.is_due = false;
        if !self.can_start_afresh() {
            self.source = None;
        }
        if was_active || !self.progress().is_done() {
            self.sink.finish(Ok(()));
        }
    }

    /// Completes the source and drops it, with whatever it holds.
    pub fn end(&mut self) {
        self.complete();
        self.source = None;
    }

    /// Loads the source again: after the present fetch or, if the source is live, at once.
    pub fn reload(&mut self) {
        if !self.can_start_afresh() {
            return;
        }
        let is_live = self.source.as_ref().is_some_and(|it| it.info().is_live);
        // A source that runs on after it has left the loading state has a live one inside it.
        if is_live || self.progress().state() != SourceState::Loading {
            self.run = None;
        }
        self.is_due = true;
    }

    /// Drops whatever the source is doing, and starts it again.
    pub fn restart(&mut self) {
        self.run = None;
        self.is_due = true;
    }

    /// Starts the source again for a retry of the load, if that could change the outcome.
    pub fn retry(&mut self, fault: Fault) {
        let progress = self.progress();
        if self.source.is_none() || !progress.is_done() {
            return;
        }
        let could_answer_differently = match fault {
            Fault::Source => self.sink.depends_on_settings(),
            Fault::Values => true,
            Fault::Initializer => false,
        };
        if progress.state() == SourceState::Failed
            || (could_answer_differently && self.can_start_afresh())
        {
            self.restart();
            self.sink.update_progress(&Progress::reset);
        }
    }

    fn can_start_afresh(&self) -> bool {
        self.source
            .as_ref()
            .is_some_and(|it| !it.info().is_one_shot)
    }
}

/// Why a load has failed.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// A required source has failed.
    Source,
    /// The sources have answered, but their values do not fit.
    Values,
    /// The values fit, but an initializer has failed or the app has rejected the load.
    Initializer,
}
