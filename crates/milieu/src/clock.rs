//! Time, which the core only ever asks for.

use std::pin::Pin;
use std::time::Duration;

/// A timer from a [`Clock`]. Dropping it cancels it.
pub type Sleep = Pin<Box<dyn Future<Output = ()> + Send>>;

/// The source of timers for timeouts, retries and due times.
///
/// The adapters supply the platform's own. A test can supply a
/// [`ManualClock`](crate::testing::ManualClock) through [`Setup::clock`](crate::Setup::clock).
pub trait Clock: Send + Sync + 'static {
    /// The time since the Unix epoch.
    fn now(&self) -> Duration;

    /// A future that ends after `duration`.
    fn sleep(&self, duration: Duration) -> Sleep;

    /// A random number, to keep clients that failed together from retrying together.
    fn jitter(&self) -> u16;
}

/// The wait before the next attempt: up to half a second at first, doubling to half a minute.
/// `jitter` takes up to half of it away.
pub(crate) fn back_off(failures: u32, jitter: u16) -> Duration {
    let most: u32 = (500 << failures.min(6)).min(30_000);
    Duration::from_millis(u64::from(most - ((most * u32::from(jitter)) >> 17)))
}
