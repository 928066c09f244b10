//! How far loads and their sources have come.
//!
//! This file has the statuses that an app sees. [`Loads`] is the record behind them, which is part
//! of every state of the store.

mod loads;
mod mailbox;
mod progress;

use std::sync::Arc;

pub(crate) use loads::{LoadName, LoadRecord, Loads};
pub(crate) use mailbox::{Command, Mailbox, Target};
pub(crate) use progress::Progress;

use crate::error::Error;
use crate::value::LayerId;

/// How far a load has come. A gate shows its fallback, its children or its error view by this.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LoadStatus {
    /// No load has been started.
    Idle,
    /// A required source or an initializer is not done.
    Loading,
    /// The app can start. A load that is ready stays ready.
    Ready,
    /// The load has failed. A retry, or a live source that recovers, can still make it ready.
    Failed(Error),
}

impl LoadStatus {
    /// Whether this is [`LoadStatus::Ready`].
    pub fn is_ready(&self) -> bool {
        matches!(self, Self::Ready)
    }

    /// The error, if this is [`LoadStatus::Failed`].
    pub fn error(&self) -> Option<&Error> {
        match self {
            Self::Failed(error) => Some(error),
            _ => None,
        }
    }
}

/// How far one source has come. See [`SourceStatus::state`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceState {
    /// The source has not started.
    Waiting,
    /// The source is running, and is not done.
    Loading,
    /// The source has completed or, if it is live, has a value.
    Loaded,
    /// The source has failed. Whatever it sent before stays.
    Failed,
    /// The path that holds the source's URL is not set.
    Skipped,
}

impl std::fmt::Display for SourceState {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Waiting => "waiting",
            Self::Loading => "loading",
            Self::Loaded => "loaded",
            Self::Failed => "failed",
            Self::Skipped => "skipped",
        })
    }
}

/// The status of one source. Read it to tell the user that values may be out of date, or to show
/// why an optional source has supplied nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceStatus {
    id: Arc<str>,
    is_required: bool,
    state: SourceState,
    is_done: bool,
    error: Option<Error>,
}

impl SourceStatus {
    /// The source's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// How far the source has come. This is [`SourceState::Loading`] during a reload too.
    pub fn state(&self) -> SourceState {
        self.state
    }

    /// Whether the load waits for this source.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether the source has completed, failed or been skipped or, if it is live, has had a value.
    /// A source that has loaded stays done during a reload.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The source's last error. It stays until the source's latest values are in force.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// `refusal` is the reason why the source's latest values are not in force, if they are not.
    pub(crate) fn new(
        layer: &LayerId,
        is_required: bool,
        progress: &Progress,
        refusal: Option<&Error>,
    ) -> Self {
        let id = layer.name();
        let refusal = refusal.map(|refusal| Error::source_failed(id, refusal.clone()));
        Self {
            id: id.clone(),
            is_required,
            state: progress.state(),
            is_done: progress.is_done(),
            error: progress.error().cloned().or(refusal),
        }
    }
}
