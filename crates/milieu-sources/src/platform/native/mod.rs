//! The side outside a browser: servers, the command line and plain tests.

#[cfg(feature = "server")]
mod body;
mod dates;
#[cfg(feature = "server")]
mod fetch;
mod no_browser;
#[cfg(not(feature = "server"))]
mod no_network;
#[cfg(feature = "server")]
mod redirect;
#[cfg(feature = "server")]
mod socket;

use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, SystemTime};

use futures_util::FutureExt;
use milieu::{Clock, Error, ErrorKind, Sleep};
use tracing::subscriber::NoSubscriber;

pub(crate) use dates::{format_rfc3339, parse_date};
#[cfg(feature = "server")]
pub(crate) use fetch::{RawResponse, origin_of, send};
pub(crate) use no_browser::*;
#[cfg(not(feature = "server"))]
pub(crate) use no_network::*;
#[cfg(feature = "server")]
pub(crate) use socket::Socket;

pub(crate) const IS_BROWSER: bool = false;

/// Runs a future on the caller's Tokio runtime. Without one it runs on a thread of its own, so
/// that no executor has to be set up.
pub(crate) fn spawn(future: impl Future<Output = ()> + Send + 'static) {
    let mut future = Box::pin(future);
    // Each scope of each server-rendered page has a loader, and all of those end at once.
    if future.as_mut().now_or_never().is_some() {
        return;
    }
    #[cfg(feature = "server")]
    if let Ok(runtime) = tokio::runtime::Handle::try_current() {
        runtime.spawn(future);
        return;
    }
    std::thread::spawn(|| futures_executor::block_on(future));
}

/// Logs to `tracing`, or to standard error if the app has no subscriber and would never see it.
pub(crate) fn log(error: &Error) {
    let has_subscriber = tracing::dispatcher::get_default(|it| !it.is::<NoSubscriber>());
    if !has_subscriber {
        eprintln!("milieu: {error}");
    } else if error.kind() == ErrorKind::Notice {
        tracing::info!(target: "milieu", "{error}");
    } else {
        tracing::warn!(target: "milieu", "{error}");
    }
}

pub(crate) struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn sleep(&self, duration: Duration) -> Sleep {
        // `Instant` overflows on `Duration::MAX`, which callers use for "never".
        const A_YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        Box::pin(futures_timer::Delay::new(duration.min(A_YEAR)))
    }

    /// Each `RandomState` has new random keys, which saves a dependency for random numbers.
    fn jitter(&self) -> u16 {
        RandomState::new().hash_one(()) as u16
    }
}
