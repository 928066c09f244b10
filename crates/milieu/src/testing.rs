//! Help for testing code that uses Milieu.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use crate::clock::{Clock, Sleep};
use crate::sync::lock;

/// A clock that moves only when it is told to. Clones share one time.
///
/// Use it to test timeouts, retries and due times without waiting for them.
///
/// ```
/// use std::time::Duration;
/// use futures::FutureExt;
/// use milieu::{Environment, Setup, testing::ManualClock};
///
/// let environment = Environment::new();
/// let clock = ManualClock::new();
/// let _loader = environment.load(Setup::new().clock(clock.clone()))?;
/// let token = environment.get_async::<String>("token").due(Duration::from_secs(5));
/// clock.advance(Duration::from_secs(5));
/// assert_eq!(token.now_or_never(), Some(None));
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ManualClock(Arc<Mutex<Timers>>);

#[derive(Debug, Default)]
struct Timers {
    now: Duration,
    /// How many timers have been started.
    started: u64,
    /// The timers that are not due yet, each with its waker once it has been polled.
    waiting: BTreeMap<TimerKey, Option<Waker>>,
}

/// Orders timers by their due time, and those with the same time by their start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct TimerKey {
    due: Duration,
    number: u64,
}

impl ManualClock {
    /// A clock that stands at zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves time forward and wakes every timer that is then due.
    pub fn advance(&self, duration: Duration) {
        let due = {
            let mut timers = lock(&self.0);
            timers.now = timers.now.saturating_add(duration);
            let first_later = TimerKey {
                due: timers.now,
                number: u64::MAX,
            };
            let later = timers.waiting.split_off(&first_later);
            std::mem::replace(&mut timers.waiting, later)
        };
        for waker in due.into_values().flatten() {
            waker.wake();
        }
    }

    /// How long until the next timer is due. `None` if no timer runs.
    pub fn next_timer(&self) -> Option<Duration> {
        let timers = lock(&self.0);
        let (first, _) = timers.waiting.first_key_value()?;
        Some(first.due.saturating_sub(timers.now))
    }
}

impl Clock for ManualClock {
    fn now(&self) -> Duration {
        lock(&self.0).now
    }

    fn sleep(&self, duration: Duration) -> Sleep {
        let mut timers = lock(&self.0);
        timers.started += 1;
        let key = TimerKey {
            due: timers.now.saturating_add(duration),
            number: timers.started,
        };
        if !duration.is_zero() {
            timers.waiting.insert(key, None);
        }
        Box::pin(Timer {
            clock: self.clone(),
            key,
        })
    }

    /// Always zero, so that each back-off has its full length.
    fn jitter(&self) -> u16 {
        0
    }
}

struct Timer {
    clock: ManualClock,
    key: TimerKey,
}

impl Future for Timer {
    type Output = ();

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        match lock(&self.clock.0).waiting.get_mut(&self.key) {
            Some(waker) => {
                *waker = Some(context.waker().clone());
                Poll::Pending
            }
            None => Poll::Ready(()),
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        lock(&self.clock.0).waiting.remove(&self.key);
    }
}
