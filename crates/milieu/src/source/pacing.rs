//! Time, for sources that make more than one request in an attempt.

use std::pin::pin;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use futures_util::future::{Either, select};

use super::Feed;
use super::run::LIVE_TIMEOUT;
use crate::clock::back_off;
use crate::threads::lock;
use crate::{Error, ErrorKind, Sleep, SourceState};

#[doc(hidden)]
impl Feed {
    /// Puts one step under the source's timeout, which otherwise ends with its first value.
    pub async fn timed<T>(&self, step: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
        let timeout = self.0.options.info.timeout.unwrap_or(LIVE_TIMEOUT);
        let timer = self.environment().store.state().settings.sleep(timeout)?;
        match select(pin!(step), timer).await {
            Either::Left((outcome, _)) => outcome,
            Either::Right(_) => Err(self.timed_out(timeout)),
        }
    }

    /// A wait that does not count towards the timeout.
    pub async fn untimed<T>(&self, wait: impl Future<Output = T>) -> T {
        self.stages()
            .for_each(|stage| stage.is_waiting.store(true, Relaxed));
        let result = wait.await;
        self.stages()
            .for_each(|stage| stage.is_waiting.store(false, Relaxed));
        result
    }

    /// The source's connection is open. If no value comes in time it counts as failed, and listens on.
    pub fn listen(&self) {
        *lock(&self.0.on_timeout) = Some(Self::fail);
    }

    /// The wait after this many failures in a row, less one.
    pub fn back_off(&self, failures: u32) -> Result<Sleep, Error> {
        let settings = &self.environment().store.state().settings;
        settings.sleep(back_off(failures, settings.clock()?.jitter()))
    }

    /// The time since the Unix epoch, or zero without a clock.
    pub fn now(&self) -> Duration {
        let settings = &self.environment().store.state().settings;
        settings
            .clock
            .as_ref()
            .map(|clock| clock.now())
            .unwrap_or_default()
    }

    /// Whether this attempt follows a failure, and was not asked for by the app.
    pub fn is_retry(&self) -> bool {
        let progress = self.0.sink.progress();
        progress.state == SourceState::Failed || progress.error.is_some()
    }

    pub(super) fn timed_out(&self, timeout: Duration) -> Error {
        let name = self.0.options.info.name.as_deref().unwrap_or("it");
        let (amount, unit) = match timeout.subsec_millis() {
            0 => (timeout.as_secs(), "s"),
            millis => (
                timeout
                    .as_secs()
                    .saturating_mul(1000)
                    .saturating_add(millis.into()),
                "ms",
            ),
        };
        Error::of(
            ErrorKind::Timeout,
            format!("{name} timed out after {amount} {unit}"),
        )
    }
}
