//! How far a load and its sources have come.

use std::sync::Arc;

use super::handle::Control;
use crate::Error;
use crate::store::{Check, Layer, LayerInfo};

/// How far a load has come.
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

/// How far one source has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceState {
    /// It has not started.
    Waiting,
    /// It is running, and is not done.
    Loading,
    /// It has completed or, if it is live, has a value.
    Loaded,
    /// It has failed. Whatever it sent before stays.
    Failed,
    /// The path that holds its URL is not set.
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

/// The status of one source.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceStatus {
    id: Arc<str>,
    required: bool,
    state: SourceState,
    done: bool,
    error: Option<Error>,
}

impl SourceStatus {
    /// The source's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// How far it has come. It is [`SourceState::Loading`] during a reload too.
    pub fn state(&self) -> SourceState {
        self.state
    }

    /// Whether the load waits for it.
    pub fn is_required(&self) -> bool {
        self.required
    }

    /// Whether it has completed, failed or been skipped or, if it is live, has had a value.
    /// One that has loaded stays done during a reload.
    pub fn is_done(&self) -> bool {
        self.done
    }

    /// Its last error, until it next sends a good value.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub(crate) fn of(layer: &Layer) -> Self {
        let Layer { info, progress, .. } = layer;
        Self {
            id: info.id.clone(),
            required: info.required,
            state: progress.state,
            done: progress.is_done(),
            error: progress.error.clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Progress {
    pub state: SourceState,
    pub error: Option<Error>,
    /// It has been loaded at some time, so nothing that happens to it later holds up the load.
    pub has_loaded: bool,
    /// The revision at which it came into this state, to tell which source failed first.
    pub since: u64,
}

impl Progress {
    pub fn waiting() -> Self {
        Self {
            state: SourceState::Waiting,
            error: None,
            has_loaded: false,
            since: 0,
        }
    }

    pub fn loaded() -> Self {
        Self {
            state: SourceState::Loaded,
            has_loaded: true,
            ..Self::waiting()
        }
    }

    pub fn is_done(&self) -> bool {
        self.has_loaded || self.has_failed()
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.state, SourceState::Failed | SourceState::Skipped)
    }
}

/// One load's part of the environment's state.
#[derive(Clone)]
pub(crate) struct LoadRecord {
    /// `None` for the environment's own load; a shared scope's has a name.
    pub name: Option<Arc<str>>,
    pub status: LoadStatus,
    pub control: Arc<Control>,
    /// Its defaults and its sources.
    pub layers: Arc<Vec<Arc<LayerInfo>>>,
    pub has_initializers: bool,
    /// The checks that have passed once, and that every change must now pass.
    pub checks: Vec<Check>,
}
