//! Reads over time: as callbacks, as streams and as futures.

use std::collections::VecDeque;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use futures_util::future::{Either, select};
use futures_util::{FutureExt, Stream};
use serde_json::Value;

use crate::error::opaque_debug;
use crate::path::resolve_all;
use crate::snapshot::without_null;
use crate::store::{Interest, STATUS, State};
use crate::threads::lock;
use crate::{
    AsPath, Environment, Error, ErrorKind, LoadStatus, Readable, Sleep, Snapshot, Subscription,
};

impl Environment {
    /// Calls `callback` with the result of `select`: at once, and then whenever it changes.
    ///
    /// `select` runs again only when something it has read changes. Each change is seen, in order,
    /// on the thread that made it or on one that is already calling watchers. A callback may read,
    /// write, and drop its own or any other subscription.
    ///
    /// ```
    /// # use milieu::{Environment, json};
    /// let environment = Environment::from_values(json!({ "theme": "light" }))?;
    /// let subscription = environment.watch(
    ///     |snapshot| snapshot.get_or_log::<String>("theme"),
    ///     |theme| println!("the theme is {theme:?}"),
    /// );
    /// environment.upsert("theme", "dark")?;
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn watch<T: PartialEq + Send + 'static>(
        &self,
        select: impl Fn(&Snapshot) -> T + Send + 'static,
        mut callback: impl FnMut(&T) + Send + 'static,
    ) -> Subscription {
        let mut last = None;
        self.observe(Box::new(move |snapshot| {
            let result = select(snapshot);
            if last.as_ref() != Some(&result) {
                callback(last.insert(result));
            }
        }))
    }

    /// The result of `select` as a stream that starts with the present one and skips repeats.
    pub fn changes<T: Clone + PartialEq + Send + 'static>(
        &self,
        select: impl Fn(&Snapshot) -> T + Send + 'static,
    ) -> Changes<T> {
        let inbox = Inbox::new();
        let sender = inbox.clone();
        Changes {
            _subscription: self.watch(select, move |result| sender.push(result.clone())),
            inbox,
        }
    }

    /// The first `Some` that `select` gives, now or later.
    pub fn wait_for<T: Send + 'static>(
        &self,
        select: impl Fn(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Wait<T> {
        let inbox = Inbox::new();
        let mut sender = Some(inbox.clone());
        let holder = self.holder.clone();
        let subscription = self.observe(Box::new(move |snapshot| {
            let mut snapshot = snapshot.clone();
            if holder
                .as_ref()
                .is_some_and(|holder| snapshot.state.is_held_back(holder))
            {
                snapshot.note(STATUS);
                snapshot.skips_defaults = true;
            }
            if let Some(result) = sender.as_ref().and_then(|_| select(&snapshot))
                && let Some(sender) = sender.take()
            {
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
            let snapshot = without_null(snapshot);
            if snapshot.skips_defaults
                && let Ok(path) = path.resolve_path(&snapshot.prefix)
                && let Ok(None) = snapshot.find(&path)
            {
                return None;
            }
            path.read_from(&snapshot).transpose().filter(
                |result| !matches!(result, Err(error) if error.kind() == ErrorKind::Missing),
            )
        })
    }

    /// Waits until there is any value.
    pub fn get_all_async(&self) -> Wait<Value> {
        self.wait_for(|snapshot| {
            Some(snapshot.get_all()).filter(|all| all.as_object().is_none_or(|all| !all.is_empty()))
        })
    }

    /// Waits until every one of these paths has a value.
    pub fn contains_all_async(&self, paths: impl IntoIterator<Item: AsPath>) -> Wait<()> {
        let contains = self.counting(paths, |count, all| count == all);
        self.wait_for(move |snapshot| contains(snapshot).then_some(()))
    }

    /// Waits until at least one of these paths has a value.
    pub fn contains_some_async(&self, paths: impl IntoIterator<Item: AsPath>) -> Wait<()> {
        let contains = self.counting(paths, |count, _| count > 0);
        self.wait_for(move |snapshot| contains(snapshot).then_some(()))
    }

    /// Waits until the load is ready or has failed. Something must be running the [`Loader`](crate::Loader).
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
        self.store
            .state()
            .settings
            .sleep(duration)
            .unwrap_or_else(|error| {
                self.log(&error);
                Box::pin(std::future::ready(()))
            })
    }

    /// [`Environment::get`] as a stream.
    pub fn get_stream<T: Clone + PartialEq + Send + 'static>(
        &self,
        path: impl Readable<T> + Send + 'static,
    ) -> Changes<Result<Option<T>, Error>> {
        self.changes(move |snapshot| path.read_from(snapshot))
    }

    /// [`Environment::get_all`] as a stream.
    pub fn get_all_stream(&self) -> Changes<Value> {
        self.changes(Snapshot::get_all)
    }

    /// [`Environment::contains_all`] as a stream.
    pub fn contains_all_stream(&self, paths: impl IntoIterator<Item: AsPath>) -> Changes<bool> {
        self.changes(self.counting(paths, |count, all| count == all))
    }

    /// [`Environment::contains_some`] as a stream.
    pub fn contains_some_stream(&self, paths: impl IntoIterator<Item: AsPath>) -> Changes<bool> {
        self.changes(self.counting(paths, |count, _| count > 0))
    }

    fn counting<P: IntoIterator<Item: AsPath>>(
        &self,
        paths: P,
        enough: fn(usize, usize) -> bool,
    ) -> Box<dyn Fn(&Snapshot) -> bool + Send> {
        let paths = resolve_all(paths, &self.prefix).map_err(|error| self.log(&error));
        Box::new(move |snapshot| {
            paths
                .as_ref()
                .is_ok_and(|paths| enough(snapshot.count(paths), paths.len()))
        })
    }

    /// Runs `read` now, and again with each state in which something it has read may have changed.
    pub(crate) fn observe(&self, read: Box<dyn FnMut(&Snapshot) + Send>) -> Subscription {
        // Never contended: the store calls one watcher at a time.
        let (read, prefix, is_unmasked) = (Mutex::new(read), self.prefix.clone(), self.is_unmasked);
        let run = move |state: &Arc<State>| -> Interest {
            let snapshot = Snapshot::new(state.clone(), prefix.clone(), is_unmasked).tracked();
            lock(&read)(&snapshot);
            snapshot.interest()
        };
        let state = self.store.state();
        self.store.watch(
            state.revision,
            run(&state),
            Box::new(move |state| Some(run(state))),
        )
    }
}

struct Inbox<T>(Mutex<(VecDeque<T>, Option<Waker>)>);

impl<T> Inbox<T> {
    const CAPACITY: usize = 1024;

    fn new() -> Arc<Self> {
        Arc::new(Self(Mutex::default()))
    }

    fn push(&self, item: T) {
        let (_oldest, waker) = {
            let (items, waker) = &mut *lock(&self.0);
            items.push_back(item);
            (
                (items.len() > Self::CAPACITY).then(|| items.pop_front()),
                waker.take(),
            )
        };
        if let Some(waker) = waker {
            waker.wake();
        }
    }

    fn poll(&self, context: &Context<'_>) -> Poll<T> {
        let (items, waker) = &mut *lock(&self.0);
        items.pop_front().map(Poll::Ready).unwrap_or_else(|| {
            *waker = Some(context.waker().clone());
            Poll::Pending
        })
    }
}

/// A stream of results that starts with the present one, skips repeats and never ends.
///
/// It keeps up to 1,024 results that have not been taken, and then drops the oldest.
#[must_use = "a stream does nothing unless it is polled"]
pub struct Changes<T> {
    inbox: Arc<Inbox<T>>,
    _subscription: Subscription,
}

impl<T> Stream for Changes<T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        self.inbox.poll(context).map(Some)
    }
}

/// A future of something in the environment. It watches from the moment it is made.
#[must_use = "a future does nothing unless it is awaited"]
pub struct Wait<T> {
    inbox: Arc<Inbox<T>>,
    environment: Environment,
    _subscription: Subscription,
}

opaque_debug!(Changes<T>, Wait<T>);

impl<T> Wait<T> {
    /// Gives up, with `None`, once `duration` has passed from now.
    ///
    /// An environment that has no [`Clock`](crate::Clock) cannot wait: it logs that, and gives up at once.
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
