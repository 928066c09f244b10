//! Following values over time, with callbacks and streams.

use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};

use futures_util::Stream;
use serde_json::Value;

use super::Environment;
use super::inbox::Inbox;
use crate::as_path::AsPath;
use crate::debug::opaque_debug;
use crate::error::Error;
use crate::path::Path;
use crate::read::{Dependencies, Readable, Snapshot};
use crate::store::{HydrationView, State, Subscription};
use crate::sync::lock;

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
            inbox,
            _subscription: self.watch(select, move |result| sender.push(result.clone())),
        }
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
        let paths = self.resolve_all_or_log(paths);
        self.changes(move |snapshot| paths.as_ref().is_some_and(|it| snapshot.has_all(it)))
    }

    /// [`Environment::contains_some`] as a stream.
    pub fn contains_some_stream(&self, paths: impl IntoIterator<Item: AsPath>) -> Changes<bool> {
        let paths = self.resolve_all_or_log(paths);
        self.changes(move |snapshot| paths.as_ref().is_some_and(|it| snapshot.has_any(it)))
    }

    /// `None` if one of the paths is malformed.
    pub(super) fn resolve_all_or_log(
        &self,
        paths: impl IntoIterator<Item: AsPath>,
    ) -> Option<Vec<Path>> {
        let snapshot = self.snapshot();
        snapshot.ok_or_log(snapshot.resolve_all(paths))
    }

    /// Runs `read` now, and again with each state in which something it has read has changed.
    pub(crate) fn observe(&self, read: Box<dyn FnMut(&Snapshot) + Send>) -> Subscription {
        let mut observer = Observer {
            read,
            dependencies: Dependencies::default(),
            prefix: self.prefix.clone(),
            view: self.view,
        };
        let state = self.store().state();
        observer.run(&state);
        // The lock is never contended, since the store calls one watcher at a time.
        let observer = Mutex::new(observer);
        let on_commit = move |state: &Arc<State>| lock(&observer).run_if_stale(state);
        self.store().watch(&state, Box::new(on_commit))
    }

    /// Calls `on_stale` with each later state in which something that was read from a
    /// [tracked](Snapshot::tracked) snapshot is no longer as it was.
    pub(crate) fn when_stale(
        &self,
        tracked: &Snapshot,
        on_stale: Box<dyn Fn() + Send + Sync>,
    ) -> Subscription {
        let dependencies = Mutex::new(tracked.take_dependencies());
        let view = self.view;
        let on_commit = move |state: &Arc<State>| {
            let is_stale = lock(&dependencies).have_changed(state.seen_through(view));
            if is_stale {
                on_stale();
            }
        };
        self.store().watch(tracked.state(), Box::new(on_commit))
    }
}

/// A function that reads from snapshots, with what it read in its last run.
///
/// It holds no handle, so that a subscription does not keep the environment alive.
struct Observer {
    read: Box<dyn FnMut(&Snapshot) + Send>,
    dependencies: Dependencies,
    prefix: Path,
    view: HydrationView,
}

impl Observer {
    fn run(&mut self, state: &Arc<State>) {
        let state = state.seen_through(self.view).clone();
        let snapshot = Snapshot::new(state, self.prefix.clone()).tracked();
        (self.read)(&snapshot);
        self.dependencies = snapshot.take_dependencies();
    }

    fn run_if_stale(&mut self, state: &Arc<State>) {
        if self
            .dependencies
            .have_changed(state.seen_through(self.view))
        {
            self.run(state);
        }
    }
}

/// A stream of results that starts with the present one, skips repeats and never ends.
///
/// Use it to follow a value in async code outside components; [`Environment::get_stream`] makes
/// one. It keeps up to 1,024 results that have not been taken, and then drops the oldest.
#[must_use = "a stream does nothing unless it is polled"]
pub struct Changes<T> {
    inbox: Arc<Inbox<T>>,
    _subscription: Subscription,
}

opaque_debug!(Changes<T>);

impl<T> Stream for Changes<T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        self.inbox.poll(context).map(Some)
    }
}
