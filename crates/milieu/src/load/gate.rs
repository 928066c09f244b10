//! Deciding whether a load is ready: first its required sources, then validation, then its
//! initializers. An adapter's gate component shows the outcome.

use std::sync::Arc;
use std::task::{Context, Poll, ready};

use super::initializers::Initializers;
use super::running_source::RunningSource;
use super::sink::LoadContext;
use crate::configuration::with_advice;
use crate::error::Error;
use crate::status::LoadStatus;
use crate::store::{Check, NewChecks, State, ValidationFailure};

pub(super) struct Gate {
    checks: Vec<Arc<dyn Check>>,
    /// Whether the values have fitted once. From then on, the store keeps them fitting.
    has_validated: bool,
    initializers: Option<Box<dyn Initializers>>,
    /// A mistake in the setup. No source starts, and no retry helps.
    mistake: Option<Error>,
    /// The error from a hook, the app or an initializer. It stands until a retry.
    rejection: Option<Error>,
    /// Whether the load no longer waits for sources and initializers.
    is_resolved: bool,
}

impl Gate {
    pub fn new(
        checks: Vec<Arc<dyn Check>>,
        initializers: Option<Box<dyn Initializers>>,
        mistake: Option<Error>,
    ) -> Self {
        Self {
            checks,
            has_validated: false,
            initializers,
            mistake,
            rejection: None,
            is_resolved: false,
        }
    }

    pub fn mistake(&self) -> Option<&Error> {
        self.mistake.as_ref()
    }

    pub fn has_validated(&self) -> bool {
        self.has_validated
    }

    pub fn is_resolved(&self) -> bool {
        self.is_resolved
    }

    pub fn resolve(&mut self) {
        self.stop_waiting();
        self.forget_rejection();
    }

    pub fn stop_waiting(&mut self) {
        self.is_resolved = true;
    }

    pub fn reject(&mut self, error: Error) {
        self.rejection = Some(error);
    }

    pub fn forget_rejection(&mut self) {
        self.rejection = None;
    }

    /// Takes the load as far as it can go now, and returns its status.
    pub fn poll_status(
        &mut self,
        load: &LoadContext,
        sources: &[RunningSource],
        context: &mut Context<'_>,
    ) -> LoadStatus {
        let Poll::Ready(outcome) = self.poll(load, sources, context) else {
            return LoadStatus::Loading;
        };
        if let Some(initializers) = &mut self.initializers {
            initializers.interrupt();
        }
        match outcome {
            Ok(()) => LoadStatus::Ready,
            Err(error) => LoadStatus::Failed(error),
        }
    }

    fn poll(
        &mut self,
        load: &LoadContext,
        sources: &[RunningSource],
        context: &mut Context<'_>,
    ) -> Poll<Result<(), Error>> {
        if let Some(error) = self.mistake.as_ref().or(self.rejection.as_ref()) {
            return Poll::Ready(Err(error.clone()));
        }
        if !self.has_validated {
            if !self.is_resolved {
                ready!(poll_required_sources(&load.store().state(), sources))?;
            }
            ready!(self.poll_validation(load, sources))?;
            self.has_validated = true;
        }
        if self.is_resolved {
            return Poll::Ready(Ok(()));
        }
        self.poll_initializers(load, context)
    }

    /// Pending if the values do not fit, but sources that are still loading could mend that.
    fn poll_validation(
        &self,
        load: &LoadContext,
        sources: &[RunningSource],
    ) -> Poll<Result<(), Error>> {
        let Err(failure) = self.validate(load, sources) else {
            return Poll::Ready(Ok(()));
        };
        let state = load.store().state();
        let could_be_mended = |problem: &Error| match problem.path() {
            Some(path) => state.could_still_set(path, state.merged().get(path)),
            None => false,
        };
        if !self.is_resolved && failure.remaining.iter().all(could_be_mended) {
            return Poll::Pending;
        }
        let error = Error::invalid(failure.problems);
        let error = with_advice(error, &state, state.merged());
        Poll::Ready(Err(match self.checks.first() {
            Some(check) => check.validator().name_documents(&error, &state),
            None => error,
        }))
    }

    /// Checks for conflicts of required sources, and has the store enforce the load's checks.
    fn validate(
        &self,
        load: &LoadContext,
        sources: &[RunningSource],
    ) -> Result<(), ValidationFailure> {
        let state = load.store().state();
        let mut conflicts = Vec::new();
        for layer in sources.iter().map(RunningSource::layer) {
            if layer.is_required {
                conflicts.extend(state.conflicts_of(&layer.id).cloned());
            }
        }
        let parent = load.handle.environment().parent();
        load.store().enforce_checks(NewChecks {
            load: load.handle.name(),
            checks: &self.checks,
            parent: parent.map(|parent| parent.store().state()),
            conflicts,
        })
    }

    fn poll_initializers(
        &mut self,
        load: &LoadContext,
        context: &mut Context<'_>,
    ) -> Poll<Result<(), Error>> {
        let Some(initializers) = &mut self.initializers else {
            return Poll::Ready(Ok(()));
        };
        let outcome = ready!(initializers.poll(load.handle.environment(), context));
        self.rejection = outcome.clone().err();
        Poll::Ready(outcome)
    }
}

/// Ready once all required sources are done, or with the error of the first to have failed.
fn poll_required_sources(state: &State, sources: &[RunningSource]) -> Poll<Result<(), Error>> {
    let mut are_all_done = true;
    let mut first_failure: Option<(u64, &Error)> = None;
    for layer in sources.iter().map(RunningSource::layer) {
        if !layer.is_required {
            continue;
        }
        let progress = state.progress(&layer.id);
        are_all_done &= progress.is_done();

        let fails_the_load =
            progress.has_failed() && !progress.has_loaded() && !layer.ignores_error;
        if fails_the_load && let Some(error) = progress.error() {
            let failed_at = state.progress_changed_at(&layer.id);
            if first_failure.is_none_or(|(earliest, _)| failed_at < earliest) {
                first_failure = Some((failed_at, error));
            }
        }
    }
    match first_failure {
        Some((_, error)) => Poll::Ready(Err(error.clone())),
        None if are_all_done => Poll::Ready(Ok(())),
        None => Poll::Pending,
    }
}
