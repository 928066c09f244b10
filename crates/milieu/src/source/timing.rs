//! Time, for live sources that make more than one request in an attempt.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};

use super::Feed;
use crate::clock::{Sleep, back_off};
use crate::error::Error;
use crate::status::SourceState;

/// The timeout of a live source that has none of its own.
pub(super) const DEFAULT_LIVE_TIMEOUT: Duration = Duration::from_secs(10);

/// For a live source that polls or holds a connection. All times are those of the environment's
/// [`Clock`](crate::Clock), so that a test can control them.
impl Feed {
    /// Puts one step, such as a poll, under the source's timeout. Without this, the timeout of a
    /// live source ends with its first value.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use milieu::{Error, Feed, Value};
    /// # async fn fetch_prices() -> Result<Value, Error> { Ok(Value::Null) }
    /// async fn poll(feed: &Feed) -> Result<(), Error> {
    ///     loop {
    ///         feed.snapshot(feed.timed(fetch_prices()).await?)?;
    ///         feed.environment().sleep(Duration::from_secs(30)).await;
    ///     }
    /// }
    /// ```
    pub async fn timed<T>(&self, step: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
        self.timed_as(self.name(), step).await
    }

    /// [`Feed::timed`] for one of several steps that run together. The error gives `name`, and not
    /// the source's, as what has timed out.
    pub async fn timed_as<T>(
        &self,
        name: &str,
        step: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        let timeout = self.source_info().timeout.unwrap_or(DEFAULT_LIVE_TIMEOUT);
        let timer = self.state().settings().sleep(timeout)?;
        match select(pin!(step), timer).await {
            Either::Left((outcome, _)) => outcome,
            Either::Right(_) => Err(Error::timed_out(name, timeout)),
        }
    }

    /// Awaits something that must not count towards the timeout, such as a wait for the tab to be
    /// shown. The timeout starts afresh afterwards.
    pub async fn untimed<T>(&self, wait: impl Future<Output = T>) -> T {
        self.set_timeout_paused(true);
        let result = wait.await;
        self.set_timeout_paused(false);
        result
    }

    /// Says that the source's connection is open. If no value comes in time, the source then counts
    /// as failed but goes on listening, instead of being cancelled and started again.
    pub fn listen(&self) {
        self.attempt.outlives_timeout.set(true);
    }

    /// A timer for the wait before another try, for a source that retries something by itself.
    /// It is as long as the loader's own waits. It fails if the environment has no clock.
    ///
    /// `earlier_failures` is 0 after the first failure in a row.
    pub fn back_off(&self, earlier_failures: u32) -> Result<Sleep, Error> {
        let state = self.state();
        let clock = state.settings().clock()?;
        Ok(clock.sleep(back_off(earlier_failures, clock.jitter())))
    }

    /// The time since the Unix epoch, or zero if the environment has no clock.
    pub fn now(&self) -> Duration {
        match &self.state().settings().clock {
            Some(clock) => clock.now(),
            None => Duration::ZERO,
        }
    }

    /// Whether this attempt follows a failure. The first attempt and a reload by the app do not.
    pub fn is_retry(&self) -> bool {
        let progress = self.sink().progress();
        progress.state() == SourceState::Failed || progress.error().is_some()
    }

    fn set_timeout_paused(&self, is_paused: bool) {
        for attempt in self.attempts() {
            attempt.is_timeout_paused.set(is_paused);
        }
    }

    /// The source's name in the error of a timeout.
    pub(super) fn name(&self) -> &str {
        self.source_info().name.as_deref().unwrap_or("it")
    }
}
