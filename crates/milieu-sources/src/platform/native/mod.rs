//! The side outside a browser: servers, the command line and plain tests.

mod no_browser;

use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, SystemTime};

use milieu::{Clock, Error, Sleep};

pub(crate) use no_browser::*;

/// Runs a future on a thread of its own, so that no executor has to be set up.
pub fn spawn(future: impl Future<Output = ()> + Send + 'static) {
    std::thread::spawn(|| futures_executor::block_on(future));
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
