//! Deciding whether a load is ready: required sources, then validation, then initializers.

use std::task::{Context, Poll};

use super::LoadStatus;
use super::setup::Initializer;
use super::sink::{Common, Sink};
use crate::store::{Check, Layer, State, invalid};
use crate::threads::{BoxFuture, Shared, lock};
use crate::{Error, ErrorKind};

pub(super) struct Gate {
    checks: Vec<Check>,
    is_valid: bool,
    initializers: Vec<Initializer>,
    initialized: usize,
    initializing: Option<BoxFuture<'static, Result<(), Error>>>,
    /// A mistake in the setup. No source starts, and no retry helps.
    pub mistake: Option<Error>,
    /// From a hook, the app or an initializer. It stands until a retry.
    pub rejection: Option<Error>,
    pub is_resolved: bool,
}

impl Gate {
    pub fn new(checks: Vec<Check>, initializers: Vec<Initializer>, mistake: Option<Error>) -> Self {
        Self {
            checks,
            is_valid: false,
            initializers,
            initialized: 0,
            initializing: None,
            mistake,
            rejection: None,
            is_resolved: false,
        }
    }

    /// Whether the sources have had their say, so that only initializers can be at fault.
    pub fn is_past_sources(&self) -> bool {
        self.is_valid
    }

    pub fn judge(
        &mut self,
        common: &Common,
        sinks: &[Shared<Sink>],
        context: &mut Context<'_>,
    ) -> LoadStatus {
        match self.poll(common, sinks, context) {
            Poll::Pending => LoadStatus::Loading,
            Poll::Ready(Ok(())) => LoadStatus::Ready,
            Poll::Ready(Err(error)) => LoadStatus::Failed(error),
        }
    }

    fn poll(
        &mut self,
        common: &Common,
        sinks: &[Shared<Sink>],
        context: &mut Context<'_>,
    ) -> Poll<Result<(), Error>> {
        if let Some(error) = self.mistake.as_ref().or(self.rejection.as_ref()) {
            self.initializing = None;
            return Poll::Ready(Err(error.clone()));
        }
        while !self.is_valid {
            let state = common.handle.environment.store.state();
            let layers: Vec<&Layer> = sinks
                .iter()
                .filter_map(|sink| state.layer(&sink.info))
                .collect();
            if !self.is_resolved {
                std::task::ready!(required_sources(&layers))?;
            }
            self.is_valid = std::task::ready!(self.validate(common, &state, &layers))?;
        }
        while !self.is_resolved
            && let Some(start) = self.initializers.get(self.initialized)
        {
            let running = self
                .initializing
                .get_or_insert_with(|| start(common.handle.environment.clone()));
            let outcome = std::task::ready!(running.as_mut().poll(context));
            self.initializing = None;
            outcome.map_err(|cause| {
                let error = Error::of(
                    ErrorKind::Other,
                    format!("an initializer of the environment failed: {cause}"),
                );
                self.rejection.insert(error).clone()
            })?;
            self.initialized += 1;
        }
        self.initializing = None;
        Poll::Ready(Ok(()))
    }

    /// `Ok(false)` if the environment changed meanwhile.
    fn validate(
        &self,
        common: &Common,
        state: &State,
        layers: &[&Layer],
    ) -> Poll<Result<bool, Error>> {
        let mut problems = Vec::new();
        for layer in layers {
            for conflict in state.conflicts(layer) {
                match layer.info.required {
                    true => problems.push(conflict),
                    false => state.settings.log_once(&conflict),
                }
            }
        }
        let mut checks = self.checks.clone();
        // What a scope adds must also fit the configuration of the app around it.
        if let Some((parent, _)) = &*lock(&common.handle.environment.store.parent) {
            parent
                .state()
                .loads
                .iter()
                .for_each(|load| checks.extend_from_slice(&load.checks));
        }
        if let Some(check) = checks.first()
            && let Some(is_valid) = (check.validate)(
                &common.handle,
                &common.control,
                state,
                layers,
                &checks,
                &mut problems,
            )
        {
            return Poll::Ready(Ok(is_valid));
        }
        let could_be_mended = |problem: &Error| {
            problem.path().is_some_and(|path| {
                state.could_still_set(path, state.merged.find(path).ok().flatten())
            })
        };
        match problems.is_empty() {
            true => Poll::Ready(Ok(true)),
            false if !self.is_resolved && problems.iter().all(could_be_mended) => Poll::Pending,
            false => Poll::Ready(Err(invalid(problems))),
        }
    }
}

fn required_sources(layers: &[&Layer]) -> Poll<Result<(), Error>> {
    let required = layers.iter().filter(|layer| layer.info.required);
    let first_failure = (required.clone())
        .filter(|layer| {
            !layer.info.ignore_error && !layer.progress.has_loaded && layer.progress.has_failed()
        })
        .min_by_key(|layer| layer.progress.since);
    match first_failure.and_then(|layer| layer.progress.error.clone()) {
        Some(error) => Poll::Ready(Err(error)),
        None if required.clone().all(|layer| layer.progress.is_done()) => Poll::Ready(Ok(())),
        None => Poll::Pending,
    }
}
