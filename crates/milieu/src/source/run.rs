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

type Outcome<'a> = BoxFuture<'a, Result<(), Error>>;

/// Makes as many attempts as a source's options allow. Its feed is only a pattern for theirs.
pub(crate) type Persist = for<'a> fn(&'a ConfiguredSource, Feed) -> Outcome<'a>;

pub(super) fn persist(source: &ConfiguredSource, pattern: Feed) -> Outcome<'_> {
    Box::pin(async move {
        let (run, is_last_resort) = (&source.run, pattern.is_last_resort());
        let (mut failures, mut has_connected) = (0_u32, false);
        loop {
            let (feed, start) = (pattern.fresh(), pattern.now());
            let Err(error) = source.attempt(feed.clone()).await else {
                return Ok(());
            };
            if feed.is_connected() {
                has_connected = true;
                if pattern.now().saturating_sub(start) >= STEADY {
                    failures = 0;
                }
            }
            let has_retries = !has_connected && failures < run.retries;
            let keeps_trying = run.info.live && (has_connected || is_last_resort);
            if error.is_permanent() || !(has_retries || keeps_trying) {
                return Err(error);
            }
            if !has_retries {
                pattern.fresh().count_as_failed(error);
            }
            pattern.back_off(failures)?.await;
            failures = failures.saturating_add(1);
        }
    })
}

impl ConfiguredSource {
    /// Runs the source to its end, which a live one may never reach.
    pub(crate) fn start(self: Shared<Self>, sink: Shared<Sink>) -> Outcome<'static> {
        let feed = Feed::new(&sink, None, &self.run, true);
        Box::pin(async move { self.run_with(feed).await })
    }

    /// Runs the source as one alternative of a chain.
    pub(super) fn run_under(&self, parent: &Feed, is_last_resort: bool) -> Outcome<'_> {
        self.run_with(Feed::new(
            &parent.0.sink,
            Some(parent),
            &self.run,
            is_last_resort,
        ))
    }

    fn run_with(&self, feed: Feed) -> Outcome<'_> {
        let attempts = match self.run.info.persist {
            Some(persist) => persist(self, feed.clone()),
            None => self.attempt(feed.fresh()),
        };
        Box::pin(async move { attempts.await.or_else(|error| feed.recover(error)) })
    }

    fn attempt(&self, feed: Feed) -> Outcome<'_> {
        let timeout = self
            .run
            .info
            .timeout
            .or(self.run.info.live.then_some(LIVE_TIMEOUT));
        let mut loading = self.source.start(feed.clone());
        let mut timer: Option<Sleep> = None;
        let attempt = Attempt(feed);
        Box::pin(poll_fn(move |context| {
            let Attempt(feed) = &attempt;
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
            let (error, on_timeout) = (feed.timed_out(timeout), *lock(&feed.0.on_timeout));
            match on_timeout {
                Some(listen_on) => listen_on(feed, error),
                None => return Poll::Ready(Err(error)),
            }
            Poll::Pending
        }))
    }
}
