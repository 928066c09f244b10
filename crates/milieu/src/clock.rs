//! Time. The core reads no clock and starts no timer by itself; it asks a [`Clock`].

use std::pin::Pin;
use std::time::Duration;

/// A timer from a [`Clock`]. Await it to wait, or drop it to cancel it.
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

const FIRST_BACK_OFF_MILLIS: u32 = 500;
const LONGEST_BACK_OFF_MILLIS: u32 = 30_000;

/// The wait before the next attempt: up to half a second at first, doubling to half a minute.
/// `jitter` takes up to half of the wait away.
pub(crate) fn back_off(earlier_failures: u32, jitter: u16) -> Duration {
    let doubled = FIRST_BACK_OFF_MILLIS << earlier_failures.min(6);
    let longest = doubled.min(LONGEST_BACK_OFF_MILLIS);
    // `jitter` is below 2^16, so this is below half of `longest`.
    let reduction = (longest * u32::from(jitter)) >> 17;
    Duration::from_millis(u64::from(longest - reduction))
}
