//! The side outside a browser: servers, the command line and plain tests.

#[cfg(feature = "server")]
mod fetch;
mod no_browser;
#[cfg(not(feature = "server"))]
mod no_network;
#[cfg(feature = "server")]
mod socket;

use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, SystemTime};

use futures_util::FutureExt;
use milieu::{Clock, Error, Sleep};

#[cfg(feature = "server")]
pub(crate) use fetch::{Response, origin_of, send};
pub(crate) use no_browser::*;
#[cfg(not(feature = "server"))]
pub(crate) use no_network::*;
#[cfg(feature = "server")]
pub(crate) use socket::Socket;

/// Runs a future on the caller's Tokio runtime, else on a thread of its own, so that no executor has to be set up.
pub fn spawn(future: impl Future<Output = ()> + Send + 'static) {
    let mut future = Box::pin(future);
    // A load that a server only renders from has nothing to do, and there is one for each scope of each page.
    if future.as_mut().now_or_never().is_some() {
        return;
    }
    #[cfg(feature = "server")]
    if let Ok(runtime) = tokio::runtime::Handle::try_current() {
        return drop(runtime.spawn(future));
    }
    std::thread::spawn(|| futures_executor::block_on(future));
}

/// Only a browser has a page, so the future is dropped and that is logged.
pub fn spawn_on_page(_future: impl Future<Output = ()> + 'static) {
    log(&"there is no page to hydrate outside a browser".into());
}

/// To `tracing`, or to standard error if the app has no subscriber and would never see it.
pub(crate) fn log(error: &Error) {
    if tracing::dispatcher::get_default(|dispatch| {
        dispatch.is::<tracing::subscriber::NoSubscriber>()
    }) {
        eprintln!("milieu: {error}");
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

    fn jitter(&self) -> u16 {
        RandomState::new().hash_one(()) as u16
    }
}
