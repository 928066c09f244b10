//! The reads behind an adapter's hooks.

use std::any::TypeId;

use crate::as_path::AsPath;
use crate::configuration::Key;
use crate::environment::Environment;
use crate::error::Error;
use crate::path::Path;
use crate::read::{Readable, Snapshot, UrlType};
use crate::ssr::is_server_view;
use crate::store::Subscription;

/// Runs `read` now, and again after each change to something that it has read.
///
/// Unlike [`Environment::watch`], this compares no results, and its code is not copied for each
/// type of result.
///
/// ```
/// # use milieu::{Environment, json};
/// let environment = Environment::from_values(json!({ "theme": "light" }))?;
/// let _subscription = milieu::adapter::observe(&environment, |snapshot| {
///     println!("the theme is {:?}", snapshot.get_or_log::<String>("theme"));
/// });
/// # Ok::<(), milieu::Error>(())
/// ```
pub fn observe(
    environment: &Environment,
    read: impl FnMut(&Snapshot) + Send + 'static,
) -> Subscription {
    environment.observe(Box::new(read))
}

/// One run of a memo or a derived signal, which learns when its result may be out of date.
///
/// Use it where the framework decides when to read again.
///
/// ```
/// use std::sync::mpsc::channel;
///
/// use milieu::adapter::TrackedRead;
/// use milieu::{Environment, json};
///
/// let environment = Environment::from_values(json!({ "theme": "light" }))?;
/// let (mark_stale, is_stale) = channel();
///
/// let read = TrackedRead::begin(&environment);
/// let theme: String = read.snapshot().require("theme")?;
/// let _subscription = read.finish(move || mark_stale.send(()).unwrap());
///
/// environment.upsert("language", "de")?;
/// assert!(is_stale.try_recv().is_err());
/// environment.upsert("theme", "dark")?;
/// assert!(is_stale.try_recv().is_ok());
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct TrackedRead<'a> {
    environment: &'a Environment,
    snapshot: Snapshot,
}

impl<'a> TrackedRead<'a> {
    /// Takes a snapshot that records what is read from it.
    pub fn begin(environment: &'a Environment) -> Self {
        Self {
            environment,
            snapshot: environment.snapshot().tracked(),
        }
    }

    /// The snapshot to read from.
    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// Ends the run. `on_stale` is called, perhaps more than once, when something that was read
    /// has changed. Drop the subscription at the next run.
    pub fn finish(self, on_stale: impl Fn() + Send + Sync + 'static) -> Subscription {
        self.environment
            .when_stale(&self.snapshot, Box::new(on_stale))
    }
}

/// Lends out a path of any type, for a hook that reads it again and again.
///
/// A plain `&path` cannot do this, since a reference to a closure is itself a closure.
pub fn by_ref<T>(path: &dyn Readable<T>) -> impl Readable<T> {
    Borrowed(path)
}

struct Borrowed<'a, T>(&'a dyn Readable<T>);

impl<T> AsPath for Borrowed<'_, T> {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self.0.resolve_path(prefix)
    }

    fn starting_type(&self) -> Option<TypeId> {
        self.0.starting_type()
    }
}

#[diagnostic::do_not_recommend]
impl<T> Readable<T> for Borrowed<'_, T> {
    fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
        self.0.read_from(snapshot)
    }
}

impl<T> UrlType<String> for Borrowed<'_, T> {}

/// The snapshot as a wait for a value sees it: `null` is not set, even for a
/// [`Value`](crate::Value).
pub fn without_null(snapshot: &Snapshot) -> Snapshot {
    snapshot.hiding_null()
}

/// The snapshot for a read that only looks whether a value has changed. Flag services neither count
/// such a read nor take it for an impression.
pub fn without_counting(snapshot: &Snapshot) -> Snapshot {
    snapshot.without_counting()
}

/// The whole struct of a typed configuration, for a hook that cannot return an error.
///
/// Fields are missing while the load runs, and a failed load has already said why. So a problem is
/// logged only once the load is ready.
pub fn whole_configuration<T>(key: &Key<T>, snapshot: &Snapshot) -> Option<T> {
    if snapshot.status().is_ready() && !is_server_view(snapshot) {
        snapshot.get_or_log(key)
    } else {
        snapshot.get(key).ok().flatten()
    }
}
