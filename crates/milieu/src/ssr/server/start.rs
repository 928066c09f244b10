//! The end of a server's start: its last checks, and what it logs or fails with.

use std::sync::{Arc, Mutex};

use super::Publisher;
use super::health::source_problems;
use super::history::log_history;
use super::publisher::outcome_of;
use crate::error::{Error, ErrorKind};
use crate::load::Setup;
use crate::path::Path;
use crate::read::Snapshot;
use crate::settings::Logger;
use crate::store::{State, Timing};
use crate::sync::lock;

/// Holds the log back during a start. Only then is it known which entries the start's error repeats,
/// and whether a strict start has had a warning.
#[derive(Default)]
pub(super) struct StartLog(Arc<Mutex<Option<HeldEntries>>>);

struct HeldEntries {
    entries: Vec<Error>,
    logger: Option<Logger>,
}

impl StartLog {
    /// `setup`, with a logger that holds each entry until [`StartLog::release`].
    pub fn hold(&self, setup: Setup) -> Setup {
        let held = self.0.clone();
        setup.adjust(move |settings| {
            let (held, logger) = (held.clone(), settings.logger.take());
            *lock(&held) = Some(HeldEntries {
                entries: Vec::new(),
                logger: logger.clone(),
            });
            settings.logger = Some(Arc::new(move |entry| {
                if let Some(held) = &mut *lock(&held) {
                    return held.entries.push(entry.clone());
                }
                if let Some(logger) = &logger {
                    logger(entry);
                }
            }));
        })
    }

    /// Logs the entries so far, less those that `sift` takes out. Later ones are logged at once.
    fn release(&self, sift: impl FnOnce(&mut Vec<Error>)) {
        let Some(mut held) = lock(&self.0).take() else {
            return;
        };
        sift(&mut held.entries);
        if let Some(logger) = held.logger {
            held.entries.iter().for_each(|entry| logger(entry));
        }
    }
}

/// A start that is given up, such as by a timeout, must not take its log with it.
impl Drop for StartLog {
    fn drop(&mut self) {
        self.release(|_| {});
    }
}

impl Publisher {
    /// Waits for the load of [`Publisher::start_with`], and runs the other checks of a start, with
    /// `check_more` as the last. From then on each change is logged. The error is not logged.
    pub async fn finish_start(
        &self,
        check_more: impl FnOnce() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let outcome = self.wait_for_sources().await.and_then(|()| {
            self.warn_about_shadowed_defaults();
            self.check_public_values()?;
            let history = log_history(&self.private, self.targeting.clone());
            self.history.get_or_init(|| history);
            check_more()
        });
        let mut failures = Vec::from_iter(outcome.err());
        if self.options.only_checks {
            let state = self.private.store().state();
            let unknown_keys = self.targeting.unknown_keys(&state);
            for problem in source_problems(&state).into_iter().chain(unknown_keys) {
                if !failures.contains(&problem) {
                    failures.push(problem);
                }
            }
        }
        self.start_log.release(|entries| {
            entries.retain(|entry| !failures.iter().any(|failure| covers(failure, entry)));
            if self.options.is_strict {
                let warnings = entries.extract_if(.., |entry| entry.kind() != ErrorKind::Notice);
                failures.extend(warnings.map(|it| Error::wrapping(it.kind(), &"warning", it)));
            }
        });
        as_one_error(failures).map_or(Ok(()), Err)
    }

    /// Logs each of the browser's defaults that a private value hides. Pages go on showing such a
    /// default, which the operator may not expect. Call it once the load is ready.
    pub fn warn_about_shadowed_defaults(&self) {
        let private = self.private.store().state();
        self.pages.warn_about_shadowed_defaults(&private);
    }

    /// Fails if no browser could start from the public values, because they do not fit its typed
    /// configuration and none of its required sources could mend that. Call it once the load is
    /// ready.
    pub fn check_public_values(&self) -> Result<(), Error> {
        let server = self.private.store().state();
        for audience in self.targeting.audiences_in(&server).all() {
            let private = audience.state_on(&server);
            let view = audience.page.server_view(&self.pages, &private)?;
            let mut problems = Vec::new();
            for check in &self.browser_checks {
                problems.append(&mut check.problems(view.values(), view.settings()));
            }
            problems.retain(|problem| !could_be_mended_in_browser(problem, &view));
            if !problems.is_empty() {
                let heading = "the public values do not fit the browser's configuration; \
                    are they all declared public?";
                let error = Error::list(ErrorKind::Validation, heading, problems);
                return Err(audience.name_in(error));
            }
        }
        Ok(())
    }

    /// A check also waits for the optional sources.
    async fn wait_for_sources(&self) -> Result<(), Error> {
        if !self.options.only_checks {
            return self.private.ready().await;
        }
        let outcome = |it: &Snapshot| outcome_of(it.state_for_statuses(), &None);
        self.private.wait_for(outcome).await
    }
}

/// Whether `failure` says what a log `entry` does, or is about the same key.
fn covers(failure: &Error, entry: &Error) -> bool {
    failure == entry || (failure.path().is_some() && failure.path() == entry.path())
}

fn as_one_error(mut failures: Vec<Error>) -> Option<Error> {
    if failures.len() <= 1 {
        return failures.pop();
    }
    let mut problems = Vec::new();
    for failure in failures {
        if failure.kind() == ErrorKind::Validation && failure.is_list() {
            problems.extend_from_slice(failure.problems());
        } else {
            problems.push(failure);
        }
    }
    Some(Error::invalid(problems))
}

/// Whether one of the browser's required sources could supply the value that a problem is about.
fn could_be_mended_in_browser(problem: &Error, view: &State) -> bool {
    let reaches_problem = |source_path: &Path| match problem.path() {
        Some(path) => path.starts_with(source_path) || source_path.starts_with(path),
        None => true,
    };
    view.layers().iter().any(|layer| {
        let info = &layer.info;
        info.is_required && info.timing != Timing::FromPage && reaches_problem(&info.path)
    })
}
