//! The environment: the handle through which an app reads, watches and writes.
//!
//! This file has the handle and its reads of the present values. Loading is added in `load`.

mod flag_context;
mod inbox;
mod scope;
mod wait;
mod watch;
mod write;

use std::fmt::Display;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use serde_json::Value;

pub use flag_context::{FlagContext, Refetch};
pub(crate) use flag_context::{FlagContextListener, SharedFlagContext};
pub use wait::Wait;
pub use watch::Changes;
pub use write::Writable;

use crate::as_path::AsPath;
use crate::debug::opaque_debug;
use crate::error::Error;
use crate::path::Path;
use crate::read::{Explanation, Flag, FlagState, Readable, ReadableUrl, Snapshot};
use crate::status::LoadStatus;
use crate::store::{HydrationView, State, Store, Subscription};
use crate::url::join_url;
use crate::value::LayerId;

/// The merged values of all sources: read them, watch them, write over them.
///
/// It is cheap to clone, `Send` and `Sync`, and needs no component around it.
///
/// ```
/// use milieu::{Environment, Setup, json};
///
/// let environment = Environment::new();
/// let loader = environment.load(
///     Setup::new()
///         .defaults(json!({ "pageSize": 12, "theme": "light" }))
///         .source(json!({ "PAGE_SIZE": "24" })),
/// )?;
/// // An app spawns `loader`, or lets its adapter do so. These sources have answered already.
/// assert_eq!(environment.get::<u32>("pageSize")?, Some(24));
/// assert_eq!(environment.require::<String>("theme")?, "light");
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone)]
pub struct Environment {
    shared: Arc<SharedEnvironment>,
    prefix: Path,
    /// Set in the handle that a source is given, to that source.
    source: Option<LayerId>,
    view: HydrationView,
}

/// The part of an environment that all handles to it share.
struct SharedEnvironment {
    store: Store,
    /// For a scope, the environment that it lies in.
    parent: Option<Environment>,
    /// The watcher that passes another environment's changes on to this one.
    following: OnceLock<Subscription>,
    /// A scope shares its parent's, unless its own setup has a flag context. Otherwise it is made
    /// when it is first needed.
    flag_context: Mutex<Option<Arc<SharedFlagContext>>>,
}

/// A handle that does not keep its environment alive, for a list of the running ones.
pub struct WeakEnvironment(Weak<SharedEnvironment>);

opaque_debug!(Environment, WeakEnvironment);

// The callbacks inside would take these two away. A change shows only once its commit has finished,
// so no panic can leave an environment half-changed.
impl UnwindSafe for Environment {}
impl RefUnwindSafe for Environment {}

impl Environment {
    /// An empty environment. [`Environment::load`] fills it.
    pub fn new() -> Self {
        Self::from_state(State::default())
    }

    /// The present values, fixed.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::new(
            self.store().state_seen_through(self.view),
            self.prefix.clone(),
        )
    }

    /// The value at `path` as a `T`, or `None` if it is not set.
    ///
    /// The type decides how text is parsed: `"007"` is `"007"` as a `String` and 7 as a `u32`.
    /// `null` is "not set" for every type but [`Value`]. For options, pass a
    /// [`Lookup`](crate::Lookup).
    pub fn get<T>(&self, path: impl Readable<T>) -> Result<Option<T>, Error> {
        self.snapshot().get(path)
    }

    /// Like [`Environment::get`], but a value that is not set is an error.
    pub fn require<T>(&self, path: impl Readable<T>) -> Result<T, Error> {
        self.snapshot().require(path)
    }

    /// Every value below the prefix. With no prefix, the whole environment.
    pub fn get_all(&self) -> Value {
        self.snapshot().get_all()
    }

    /// Whether every one of these paths has a value. `null` counts. To guard a view, prefer
    /// [`Flag::present`](crate::Flag::present).
    pub fn contains_all(&self, paths: impl IntoIterator<Item: AsPath>) -> bool {
        self.snapshot().contains_all(paths)
    }

    /// Whether at least one of these paths has a value. `null` counts. To guard a view, prefer
    /// [`Flag::any`](crate::Flag::any) of [`Flag::present`](crate::Flag::present).
    pub fn contains_some(&self, paths: impl IntoIterator<Item: AsPath>) -> bool {
        self.snapshot().contains_some(paths)
    }

    /// Whether a flag is on, off or still pending.
    pub fn flag(&self, flag: impl Into<Flag>) -> FlagState {
        self.snapshot().flag(&flag.into())
    }

    /// Where each value at or below `path` came from, and what it hides.
    pub fn explain(&self, path: impl AsPath) -> Result<Vec<Explanation>, Error> {
        self.snapshot().explain(path)
    }

    /// How far the load has come.
    pub fn status(&self) -> LoadStatus {
        self.snapshot().status()
    }

    /// Joins the base URL at `base` and a relative path with exactly one slash. A field or key may
    /// be of any URL type.
    pub fn url<T: Display>(&self, base: impl ReadableUrl<T>, path: &str) -> Result<String, Error> {
        Ok(join_url(&self.require(base)?.to_string(), path))
    }

    /// A handle to the same environment whose paths start below `prefix`. Prefixes nest.
    /// Typed keys and [`Absolute`](crate::Absolute) paths ignore them.
    pub fn with_prefix(&self, prefix: impl AsPath) -> Result<Self, Error> {
        Ok(Self {
            prefix: prefix.resolve_path(&self.prefix)?,
            ..self.clone()
        })
    }

    /// Hands an error to the [logger](crate::Setup::logger), unless it has had the same one lately.
    pub fn log(&self, error: &Error) {
        self.store().state().settings().log_once(error);
    }
}

/// Making handles, for the later layers.
impl Environment {
    pub(crate) fn from_state(state: State) -> Self {
        Self::from_parts(state, None)
    }

    fn from_parts(state: State, parent: Option<Self>) -> Self {
        Self::from_shared(Arc::new(SharedEnvironment {
            store: Store::new(state),
            parent,
            following: OnceLock::new(),
            flag_context: Mutex::new(None),
        }))
    }

    fn from_shared(shared: Arc<SharedEnvironment>) -> Self {
        Self {
            shared,
            prefix: Path::root(),
            source: None,
            view: HydrationView::Server,
        }
    }

    /// A handle to the same environment as the app would first get it, with no prefix.
    pub(crate) fn plain_handle(&self) -> Self {
        Self::from_shared(self.shared.clone())
    }

    /// A handle that shows the browser's own values even while the page hydrates.
    pub(crate) fn with_browser_view(&self) -> Self {
        let mut environment = self.clone();
        environment.view = HydrationView::Browser;
        environment
    }

    /// The handle for a source, whose waits depend on its place among the sources.
    pub(crate) fn for_source(&self, source: &LayerId) -> Self {
        let mut environment = self.clone();
        environment.source = Some(source.clone());
        environment
    }

    pub(crate) fn store(&self) -> &Store {
        &self.shared.store
    }
}

impl WeakEnvironment {
    /// A weak handle to `environment`, without its prefix.
    pub fn new(environment: &Environment) -> Self {
        Self(Arc::downgrade(&environment.shared))
    }

    /// The environment, if any other handle to it is left.
    pub fn upgrade(&self) -> Option<Environment> {
        self.0.upgrade().map(Environment::from_shared)
    }
}

impl Default for Environment {
    fn default() -> Self {
        Self::new()
    }
}

/// Handles are equal if they lead to the same environment with the same prefix.
impl PartialEq for Environment {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared) && self.prefix == other.prefix
    }
}
