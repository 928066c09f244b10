//! Noticing that a connection is gone when nothing says so.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};
use milieu::{Error, Feed};

use crate::network::Request;
use crate::platform::{self, PageEvent};

/// How often a browser that calls itself offline tries all the same: loopback is still there.
const OFFLINE_RETRY: Duration = Duration::from_secs(5);

/// Runs `connection` until it fails. The loader then backs off and starts the source again, except
/// while the browser is offline: then the wait ends as soon as it is back.
pub(super) async fn run<F>(
    feed: &Feed,
    request: &Request,
    connection: impl Fn() -> F,
) -> Result<(), Error>
where
    F: Future<Output = Result<(), Error>>,
{
    loop {
        let error = unless_offline(request, connection())
            .await
            .err()
            .unwrap_or_else(|| request.failed(&"closed the connection"));
        if platform::is_online() {
            return Err(error);
        }
        feed.fail(error);
        until_online(feed).await;
    }
}

/// Fails if the browser goes offline meanwhile.
pub(crate) async fn unless_offline<T>(
    request: &Request,
    work: impl Future<Output = Result<T, Error>>,
) -> Result<T, Error> {
    match select(pin!(work), pin!(platform::next(PageEvent::Offline))).await {
        Either::Left((outcome, _)) => outcome,
        Either::Right(_) => Err(request.failed(&"cannot be reached: the browser is offline")),
    }
}

/// The wait between attempts while the browser is offline.
pub(crate) async fn until_online(feed: &Feed) {
    select(
        pin!(platform::next(PageEvent::Online)),
        feed.environment().sleep(OFFLINE_RETRY),
    )
    .await;
}

/// Fails if `read` takes longer than `limit`.
pub(super) async fn unless_idle<T>(
    feed: &Feed,
    request: &Request,
    limit: Option<Duration>,
    read: impl Future<Output = Result<T, Error>>,
) -> Result<T, Error> {
    let Some(limit) = limit else {
        return read.await;
    };
    match select(pin!(read), feed.environment().sleep(limit)).await {
        Either::Left((outcome, _)) => outcome,
        Either::Right(_) => Err(request.failed(&"has been silent for too long")),
    }
}
