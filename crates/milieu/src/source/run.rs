//! Running a source: its timeout, its retries and its error handlers.

use std::future::poll_fn;
use std::sync::atomic::Ordering::Relaxed;
use std::task::Poll;
use std::time::Duration;

use super::{ConfiguredSource, Feed};
use crate::load::Sink;
use crate::threads::{BoxFuture, Shared, lock};
use crate::{Error, Sleep};

pub(super) const LIVE_TIMEOUT: Duration = Duration::from_secs(10);

/// A connection that ends sooner does not start the back-off afresh, or a server that hangs up
/// after each message would be called several times a second.
const STEADY: Duration = Duration::from_secs(1);

/// Closes a feed when its attempt ends, however it ends.
struct Attempt(Feed);

impl Drop for Attempt {
    fn drop(&mut self) {
        self.0.0.is_closed.store(true, Relaxed);
    }
}

impl ConfiguredSource {
    /// Runs the source to its end, which a live one may never reach.
    pub(crate) fn start(
        self: Shared<Self>,
        sink: Shared<Sink>,
    ) -> BoxFuture<'static, Result<(), Error>> {
        Box::pin(async move { self.attempts(&sink, None, true).await })
    }

    /// Runs the source as one alternative of a chain.
    pub(super) async fn run_under(&self, parent: &Feed, is_last_resort: bool) -> Result<(), Error> {
        self.attempts(&parent.0.sink, Some(parent), is_last_resort).await
    }

    async fn attempts(
        &self,
        sink: &Shared<Sink>,
        parent: Option<&Feed>,
        is_last_resort: bool,
    ) -> Result<(), Error> {
        let new_feed = || Feed::new(sink, parent, &self.run, is_last_resort);
        let (mut failures, mut has_connected) = (0_u32, false);
        loop {
            let attempt = Attempt(new_feed());
            let start = attempt.0.now();
            let Err(error) = self.attempt(&attempt.0).await else {
                return Ok(());
            };
            if attempt.0.is_connected() {
                has_connected = true;
                if attempt.0.now().saturating_sub(start) >= STEADY {
                    failures = 0;
                }
            }
            drop(attempt);
            let has_retries = !has_connected && failures < self.run.retries;
            let keeps_trying = self.run.info.live && (has_connected || is_last_resort);
            if error.is_permanent() || !(has_retries || keeps_trying) {
                return new_feed().recover(error);
            }
            if !has_retries {
                new_feed().count_as_failed(error);
            }
            let pause = new_feed().back_off(failures)?;
            pause.await;
            failures = failures.saturating_add(1);
        }
    }

    fn attempt<'a>(&'a self, feed: &'a Feed) -> impl Future<Output = Result<(), Error>> + 'a {
        let timeout = self.run.info.timeout.or(self.run.info.live.then_some(LIVE_TIMEOUT));
        let mut loading = self.source.start(feed.clone());
        let mut timer: Option<Sleep> = None;
        poll_fn(move |context| {
            if let Poll::Ready(outcome) = loading.as_mut().poll(context) {
                return Poll::Ready(outcome);
            }
            if let Some(error) = lock(&feed.0.surrender).take() {
                return Poll::Ready(Err(error));
            }
            let Some(timeout) = timeout.filter(|_| feed.is_on_the_clock()) else {
                timer = None;
                return Poll::Pending;
            };
            let timer = match &mut timer {
                Some(timer) => timer,
                None => timer.insert(feed.environment().store.state().settings.sleep(timeout)?),
            };
            std::task::ready!(timer.as_mut().poll(context));
            if !feed.0.is_listening.load(Relaxed) {
                return Poll::Ready(Err(feed.timed_out(timeout)));
            }
            feed.fail(feed.timed_out(timeout));
            Poll::Pending
        })
    }
}
