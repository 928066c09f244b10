//! Help for tests.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use crate::threads::lock;
use crate::{Clock, Sleep};

/// A clock that moves only when it is told to. Clones share one time.
///
/// ```
/// use std::time::Duration;
/// use futures::FutureExt;
/// use milieu::{Environment, Setup, testing::ManualClock};
///
/// let (environment, clock) = (Environment::new(), ManualClock::new());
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
    started: u64,
    waiting: BTreeMap<(Duration, u64), Option<Waker>>,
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
            let first_later = (timers.now, u64::MAX);
            let later = timers.waiting.split_off(&first_later);
            std::mem::replace(&mut timers.waiting, later)
        };
        due.into_values().flatten().for_each(Waker::wake);
    }

    /// How long until the next timer is due. `None` if no timer runs.
    pub fn next_timer(&self) -> Option<Duration> {
        let timers = lock(&self.0);
        timers
            .waiting
            .first_key_value()
            .map(|((due, _), _)| due.saturating_sub(timers.now))
    }
}

impl Clock for ManualClock {
    fn now(&self) -> Duration {
        lock(&self.0).now
    }

    fn sleep(&self, duration: Duration) -> Sleep {
        let mut timers = lock(&self.0);
        timers.started += 1;
        let key = (timers.now.saturating_add(duration), timers.started);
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
    key: (Duration, u64),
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
