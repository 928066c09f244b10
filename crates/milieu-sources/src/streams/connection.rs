//! Noticing that a connection is gone when nothing says so.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};
use milieu::{Error, Feed};

use crate::client::{Request, is_online, unless_offline, until_online};

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum ConnectionError {
    #[error("closed the connection")]
    Closed,
    #[error("has been silent for too long")]
    Silent,
}

/// Runs one connection after another while the browser is offline, so that the next one opens as
/// soon as the browser is back. Any other end of a connection is an error, after which the loader
/// backs off and starts the source again.
pub(super) async fn stay_connected<F>(
    feed: &Feed,
    request: &Request,
    connect: impl Fn() -> F,
) -> Result<(), Error>
where
    F: Future<Output = Result<(), Error>>,
{
    loop {
        let error = match unless_offline(request, connect()).await {
            Ok(()) => request.error(ConnectionError::Closed),
            Err(error) => error,
        };
        if is_online() {
            return Err(error);
        }
        feed.fail(error);
        until_online(feed).await;
    }
}

/// Awaits `read`, but fails if that takes longer than `idle_timeout`.
pub(super) async fn unless_idle<T>(
    feed: &Feed,
    request: &Request,
    idle_timeout: Option<Duration>,
    read: impl Future<Output = Result<T, Error>>,
) -> Result<T, Error> {
    let Some(idle_timeout) = idle_timeout else {
        return read.await;
    };
    match select(pin!(read), feed.environment().sleep(idle_timeout)).await {
        Either::Left((outcome, _)) => outcome,
        Either::Right(_) => Err(request.error(ConnectionError::Silent)),
    }
}
