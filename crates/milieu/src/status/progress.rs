//! The state machine of one source.

use super::SourceState;
use crate::error::{Error, ErrorKind};

/// How far one source has come.
#[derive(Clone)]
pub(crate) struct Progress {
    state: SourceState,
    error: Option<Error>,
    /// Whether the source has loaded at some time. If so, nothing that happens to it later holds
    /// up the load.
    has_loaded: bool,
    /// See [`Feed::set_new_build`](crate::Feed::set_new_build).
    pub has_new_build: bool,
}

impl Progress {
    pub const WAITING: Self = Self {
        state: SourceState::Waiting,
        error: None,
        has_loaded: false,
        has_new_build: false,
    };

    pub const LOADED: Self = Self {
        state: SourceState::Loaded,
        error: None,
        has_loaded: true,
        has_new_build: false,
    };

    pub fn state(&self) -> SourceState {
        self.state
    }

    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub fn has_loaded(&self) -> bool {
        self.has_loaded
    }

    pub fn is_loaded(&self) -> bool {
        self.state == SourceState::Loaded
    }

    /// Whether the source has failed or been skipped.
    pub fn has_failed(&self) -> bool {
        matches!(self.state, SourceState::Failed | SourceState::Skipped)
    }

    pub fn is_done(&self) -> bool {
        self.has_loaded || self.has_failed()
    }

    /// The source starts, or starts again for a reload.
    pub fn start(&mut self) {
        self.state = SourceState::Loading;
        self.error = None;
    }

    /// The source has ended well. An error that it has reported on the way stays.
    pub fn complete(&mut self) {
        self.state = SourceState::Loaded;
        self.has_loaded = true;
    }

    pub fn skip(&mut self) {
        self.state = SourceState::Skipped;
    }

    pub fn fail(&mut self, error: Error) {
        self.state = SourceState::Failed;
        self.report(error);
    }

    /// Shows an error, and leaves the state as it is.
    pub fn report(&mut self, error: Error) {
        self.error = Some(error);
    }

    pub fn clear_error(&mut self) {
        self.error = None;
    }

    /// The source counts as if it had never run.
    pub fn reset(&mut self) {
        *self = Self::WAITING;
    }

    /// Values that validation had refused are now in force. If that refusal is the source's error,
    /// the source is sound again.
    pub fn lift_refusal(&mut self) {
        let cause = self
            .error
            .as_ref()
            .and_then(|error| error.problems().first());
        if cause.is_none_or(|cause| cause.kind() != ErrorKind::Validation) {
            return;
        }
        self.clear_error();
        if self.has_failed() {
            self.complete();
        }
    }
}
