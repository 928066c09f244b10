//! When a stream has a connection: not while the page is left or the browser is offline, and only now
//! and then in a hidden tab. Over HTTP/1.1, all tabs share six connections to a host.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Poll;
use std::time::Duration;

use futures_util::future::{Either, select};
use milieu::{Error, Feed};

use crate::client::{
    Request, cut_short_when_online, is_online, is_visible, unless_offline, until_back, until_left,
    until_online, until_visibility_changes, until_visible,
};

/// A tab that is hidden only in passing keeps its connection.
const HIDDEN_GRACE: Duration = Duration::from_secs(1);
/// How long a hidden tab goes without a connection, before it fetches the values once more.
const HIDDEN_PAUSE: Duration = Duration::from_secs(45);
/// A connection that has lasted this long may end with no error, as some proxies end every one.
const LONG_CONNECTION: Duration = Duration::from_secs(5);

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum ConnectionError {
    #[error("closed the connection")]
    Closed,
    #[error("has been silent for too long")]
    Silent,
}

/// A source that holds a connection.
pub(super) trait Connector {
    /// The request for the next connection.
    async fn request(&self, feed: &Feed) -> Result<Request, Error>;

    /// Runs one connection to its end. It turns `may_pause` on while a later connection would make up
    /// for all that comes in between.
    async fn listen(
        &self,
        feed: &Feed,
        request: &Request,
        may_pause: &AtomicBool,
    ) -> Result<Ended, Error>;
}

/// The other side has ended a connection that was open.
pub(super) struct Ended {
    /// `None` for a clean close.
    pub cause: Option<Error>,
    /// The wait that the server has asked for before a reconnect.
    pub retry: Duration,
}

/// Why the tab gives a connection up.
enum Interruption {
    Left,
    Hidden,
}

/// Runs one connection after another, starting with `request`. It returns with an error after which
/// the loader should back off, and start the source again.
pub(super) async fn stay_connected(
    source: &impl Connector,
    feed: &Feed,
    mut request: Request,
) -> Result<(), Error> {
    loop {
        let started_at = feed.now();
        match listen_until_interrupted(source, feed, &request).await {
            Either::Right(Interruption::Left) => feed.untimed(until_back()).await,
            Either::Right(Interruption::Hidden) => {
                let pause = feed.environment().sleep(HIDDEN_PAUSE);
                feed.untimed(select(pin!(until_visible()), pause)).await;
            }
            Either::Left(Ok(ended)) if feed.now().saturating_sub(started_at) >= LONG_CONNECTION => {
                // The back-off has jitter, so the tabs of a server that restarts do not come as one.
                let (back_off, asked) = (feed.back_off(0)?, feed.environment().sleep(ended.retry));
                cut_short_when_online(async {
                    back_off.await;
                    asked.await;
                })
                .await;
            }
            Either::Left(outcome) => {
                let cause = outcome.map_or_else(Some, |ended| ended.cause);
                let error = cause.unwrap_or_else(|| request.error(ConnectionError::Closed));
                if is_online() {
                    return Err(error);
                }
                feed.fail(error);
                until_online(feed).await;
            }
        }
        request = source.request(feed).await?;
    }
}

async fn listen_until_interrupted(
    source: &impl Connector,
    feed: &Feed,
    request: &Request,
) -> Either<Result<Ended, Error>, Interruption> {
    let may_pause = AtomicBool::new(false);
    let listening = pin!(unless_offline(
        request,
        source.listen(feed, request, &may_pause)
    ));
    let (left, hidden) = (pin!(until_left()), pin!(until_hidden(feed, &may_pause)));
    match select(listening, select(left, hidden)).await {
        Either::Left((outcome, _)) => Either::Left(outcome),
        Either::Right((Either::Left(_), _)) => Either::Right(Interruption::Left),
        Either::Right(_) => Either::Right(Interruption::Hidden),
    }
}

/// Ends once the tab is hidden and `may_pause` is on. Poll it after the connection that turns that on.
async fn until_hidden(feed: &Feed, may_pause: &AtomicBool) {
    let can_pause = || {
        poll_fn(|_| match may_pause.load(Ordering::Relaxed) {
            true => Poll::Ready(()),
            false => Poll::Pending,
        })
    };
    loop {
        if is_visible() {
            until_visibility_changes().await;
            select(
                pin!(until_visible()),
                feed.environment().sleep(HIDDEN_GRACE),
            )
            .await;
        } else if let Either::Right(_) = select(pin!(until_visible()), can_pause()).await {
            return;
        }
    }
}

/// Awaits `read`, but fails if that takes longer than `idle_timeout`.
pub(super) async fn unless_idle<T>(
    feed: &Feed,
    request: &Request,
    idle_timeout: Option<Duration>,
    read: impl Future<Output = T>,
) -> Result<T, Error> {
    let Some(idle_timeout) = idle_timeout else {
        return Ok(read.await);
    };
    match select(pin!(read), feed.environment().sleep(idle_timeout)).await {
        Either::Left((outcome, _)) => Ok(outcome),
        Either::Right(_) => Err(request.error(ConnectionError::Silent)),
    }
}
