//! Running a source: its timeout, its retries and its error handlers.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use super::timing::DEFAULT_LIVE_TIMEOUT;
use super::{ConfiguredSource, Feed, Sink};
use crate::clock::Sleep;
use crate::error::Error;
use crate::panics::{catch, fail_on_panic};
use crate::sync::{BoxFuture, Shared, lock};

/// A connection that ends sooner than this does not start the back-off afresh. Otherwise a server
/// that hangs up after each message would be called several times a second.
const STEADY_CONNECTION: Duration = Duration::from_secs(1);

/// What the error for a panic names.
const SOURCE: &str = "its code";

/// A source that is running. It ends with the source, which a live one may never do.
type Run<'a> = BoxFuture<'a, Result<(), Error>>;

pub(super) type RunWithRetries = for<'a> fn(&'a ConfiguredSource, Feed) -> Run<'a>;

impl ConfiguredSource {
    /// Runs the source for a loader.
    pub(crate) fn run_into(self: Shared<Self>, sink: Shared<dyn Sink>) -> Run<'static> {
        let feed = Feed::new(sink, None, self.run.clone(), true);
        Box::pin(async move { self.run_with(feed).await })
    }

    /// Runs the source inside the wrapper that has the feed `wrapper`.
    pub(super) fn run_inside(&self, wrapper: &Feed, is_last_resort: bool) -> Run<'_> {
        self.run_with(wrapper.for_inner_source(&self.run, is_last_resort))
    }

    /// Each attempt gets a copy of `feed`. The error handlers get `feed` itself, which stays open
    /// after the attempts have ended.
    fn run_with(&self, feed: Feed) -> Run<'_> {
        let attempts = match self.info().run_with_retries {
            Some(run_with_retries) => run_with_retries(self, feed.clone()),
            None => self.run_once(feed.for_new_attempt()),
        };
        Box::pin(async move { attempts.await.or_else(|error| feed.recover(error)) })
    }

    fn run_once(&self, feed: Feed) -> Run<'_> {
        let mut timeout = self.info().timeout;
        if self.info().is_live && timeout.is_none() {
            timeout = Some(DEFAULT_LIVE_TIMEOUT);
        }
        let loading = match catch(|| self.source.dyn_load(feed.clone())) {
            Ok(loading) => loading,
            Err(panic) => Box::pin(std::future::ready(Err(panic.to_error(SOURCE)))),
        };
        Box::pin(RunningAttempt {
            loading,
            feed,
            timeout,
            timer: None,
        })
    }
}

/// Makes as many attempts as the source's options allow.
pub(super) fn run_with_retries(source: &ConfiguredSource, feed: Feed) -> Run<'_> {
    Box::pin(async move {
        let mut failures_in_a_row: u32 = 0;
        let mut has_ever_connected = false;
        loop {
            let attempt = feed.for_new_attempt();
            let started_at = feed.now();
            let Err(error) = source.run_once(attempt.clone()).await else {
                return Ok(());
            };
            if attempt.is_connected() {
                has_ever_connected = true;
                if feed.now().saturating_sub(started_at) >= STEADY_CONNECTION {
                    failures_in_a_row = 0;
                }
            }

            let has_retries_left = !has_ever_connected && failures_in_a_row < source.run.retries;
            let keeps_trying =
                source.info().is_live && (has_ever_connected || feed.attempt.is_last_resort);
            if error.is_permanent() || !(has_retries_left || keeps_trying) {
                return Err(error);
            }
            if !has_retries_left {
                feed.count_as_failed(error);
            }
            wait_to_retry(source, feed.back_off(failures_in_a_row)?).await?;
            failures_in_a_row = failures_in_a_row.saturating_add(1);
        }
    })
}

/// The source's own wait before its next attempt. It fails only if the source panics.
async fn wait_to_retry(source: &ConfiguredSource, back_off: Sleep) -> Result<(), Error> {
    let mut wait = fail_on_panic(SOURCE, || Ok(source.source.dyn_wait_to_retry(back_off)))?;
    poll_fn(|context| match catch(|| wait.as_mut().poll(context)) {
        Ok(progress) => progress.map(Ok),
        Err(panic) => Poll::Ready(Err(panic.to_error(SOURCE))),
    })
    .await
}

/// One call of a source's `load`, under the source's timeout.
struct RunningAttempt<'a> {
    loading: Run<'a>,
    feed: Feed,
    timeout: Option<Duration>,
    /// `None` while the timeout does not run.
    timer: Option<Sleep>,
}

impl RunningAttempt<'_> {
    /// Gives the timeout's error once the time is up.
    fn poll_timeout(&mut self, context: &mut Context<'_>) -> Poll<Error> {
        let Some(timeout) = self.timeout else {
            return Poll::Pending;
        };
        let attempt = &self.feed.attempt;
        if attempt.is_connected.is_on()
            || attempt.is_timeout_paused.is_on()
            || attempt.has_failed.is_on()
        {
            self.timer = None;
            return Poll::Pending;
        }
        let timer = match &mut self.timer {
            Some(timer) => timer,
            None => match self.feed.state().settings().sleep(timeout) {
                Ok(timer) => self.timer.insert(timer),
                Err(no_clock) => return Poll::Ready(no_clock),
            },
        };
        ready!(timer.as_mut().poll(context));
        Poll::Ready(Error::timed_out(self.feed.name(), timeout))
    }
}

impl Future for RunningAttempt<'_> {
    type Output = Result<(), Error>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        match catch(|| self.loading.as_mut().poll(context)) {
            Ok(Poll::Pending) => {}
            Ok(Poll::Ready(outcome)) => return Poll::Ready(outcome),
            Err(panic) => return Poll::Ready(Err(panic.to_error(SOURCE))),
        }
        if let Some(error) = lock(&self.feed.attempt.abort_with).take() {
            return Poll::Ready(Err(error));
        }
        let error = ready!(self.poll_timeout(context));
        if self.feed.attempt.outlives_timeout.is_on() {
            self.feed.fail(error);
            return Poll::Pending;
        }
        Poll::Ready(Err(error))
    }
}

/// However the attempt ends, a feed that the source has kept must have no more effect.
impl Drop for RunningAttempt<'_> {
    fn drop(&mut self) {
        self.feed.attempt.has_ended.set(true);
    }
}
