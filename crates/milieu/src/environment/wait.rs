//! Waiting for values, for the load, and for time to pass.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{Either, select};
use serde_json::Value;

use super::Environment;
use super::inbox::Inbox;
use crate::as_path::AsPath;
use crate::clock::Sleep;
use crate::debug::opaque_debug;
use crate::error::{Error, ErrorKind};
use crate::read::{Readable, Snapshot};
use crate::status::LoadStatus;
use crate::store::Subscription;
use crate::value::LayerId;

impl Environment {
    /// The first `Some` that `select` gives, now or later.
    pub fn wait_for<T: Send + 'static>(
        &self,
        select: impl Fn(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Wait<T> {
        let inbox = Inbox::new();
        let sender = inbox.clone();
        let source = self.source.clone();
        let mut is_over = false;
        let subscription = self.observe(Box::new(move |snapshot| {
            if !is_over && let Some(result) = select(&view_for_wait(snapshot, source.as_ref())) {
                is_over = true;
                sender.push(result);
            }
        }));
        Wait {
            inbox,
            environment: self.clone(),
            _subscription: subscription,
        }
    }

    /// Waits for a value that is not `null`. A default ends the wait at once, except in a source
    /// while a required source declared before it is loading.
    pub fn get_async<T: Send + 'static>(
        &self,
        path: impl Readable<T> + Send + 'static,
    ) -> Wait<Result<T, Error>> {
        self.wait_for(move |snapshot| {
            let snapshot = snapshot.hiding_null();
            // A key or a lookup would bring a default of its own, which must not count either.
            if snapshot.hides_defaults()
                && let Ok(path) = snapshot.resolve(&path)
                && let Ok(None) = snapshot.find(&path)
            {
                return None;
            }
            match path.read_from(&snapshot) {
                Err(error) if error.kind() == ErrorKind::Missing => None,
                result => result.transpose(),
            }
        })
    }

    /// Waits until there is any value.
    pub fn get_all_async(&self) -> Wait<Value> {
        self.wait_for(|snapshot| match snapshot.get_all() {
            Value::Object(members) if members.is_empty() => None,
            values => Some(values),
        })
    }

    /// Waits until every one of these paths has a value.
    pub fn contains_all_async(&self, paths: impl IntoIterator<Item: AsPath>) -> Wait<()> {
        let paths = self.resolve_all_or_log(paths);
        self.wait_until(move |snapshot| paths.as_ref().is_some_and(|it| snapshot.has_all(it)))
    }

    /// Waits until at least one of these paths has a value.
    pub fn contains_some_async(&self, paths: impl IntoIterator<Item: AsPath>) -> Wait<()> {
        let paths = self.resolve_all_or_log(paths);
        self.wait_until(move |snapshot| paths.as_ref().is_some_and(|it| snapshot.has_any(it)))
    }

    /// Waits until the load is ready or has failed. Something must be running the
    /// [`Loader`](crate::Loader).
    pub fn ready(&self) -> Wait<Result<(), Error>> {
        self.wait_for(|snapshot| match snapshot.status() {
            LoadStatus::Ready => Some(Ok(())),
            LoadStatus::Failed(error) => Some(Err(error)),
            LoadStatus::Idle | LoadStatus::Loading => None,
        })
    }

    /// A timer on this environment's [`Clock`](crate::Clock), so that a test can control it.
    /// Without a clock it ends at once, as [`Wait::due`] does.
    pub fn sleep(&self, duration: Duration) -> Sleep {
        match self.store().state().settings().sleep(duration) {
            Ok(timer) => timer,
            Err(no_clock) => {
                self.log(&no_clock);
                Box::pin(std::future::ready(()))
            }
        }
    }

    pub(crate) fn wait_until(
        &self,
        holds: impl Fn(&Snapshot) -> bool + Send + 'static,
    ) -> Wait<()> {
        self.wait_for(move |snapshot| if holds(snapshot) { Some(()) } else { None })
    }
}

/// The snapshot as a wait sees it. A source that waits for a setting must not take the default
/// while an earlier source may still bring the real value.
fn view_for_wait(snapshot: &Snapshot, waiting_source: Option<&LayerId>) -> Snapshot {
    match waiting_source {
        Some(source)
            if snapshot
                .state_for_statuses()
                .has_unfinished_source_before(source) =>
        {
            snapshot.hiding_defaults()
        }
        _ => snapshot.clone(),
    }
}

/// A future of something in the environment. It watches from the moment it is made.
///
/// [`Environment::ready`] and [`Environment::get_async`] return one. Await it, or limit the wait
/// with [`Wait::due`].
#[must_use = "a future does nothing unless it is awaited"]
pub struct Wait<T> {
    inbox: Arc<Inbox<T>>,
    environment: Environment,
    _subscription: Subscription,
}

opaque_debug!(Wait<T>);

impl<T> Wait<T> {
    /// Gives up, with `None`, once `duration` has passed from now.
    ///
    /// An environment that has no [`Clock`](crate::Clock) cannot wait: it logs that, and gives up
    /// at once.
    pub fn due(self, duration: Duration) -> impl Future<Output = Option<T>> {
        let timer = self.environment.sleep(duration);
        select(self, timer).map(|first| match first {
            Either::Left((result, _)) => Some(result),
            Either::Right(_) => None,
        })
    }
}

impl<T> Future for Wait<T> {
    type Output = T;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<T> {
        self.inbox.poll(context)
    }
}
