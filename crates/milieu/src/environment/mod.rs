//! The handle, with its reads of the present values.

mod follow;
mod write;

use std::sync::Arc;

use serde_json::Value;

pub use follow::{Changes, Wait};
pub use write::Writable;

use crate::error::opaque_debug;
use crate::store::{LayerInfo, ROOT, STATUS, State, Store};
use crate::threads::lock;
use crate::{
    AsPath, Error, Explanation, Flag, FlagState, IntoSource, LoadStatus, Path, Readable, Setup,
    Snapshot,
};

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
    pub(crate) store: Arc<Store>,
    pub(crate) prefix: Path,
    /// In the handle that a source is given: that source.
    pub(crate) holder: Option<Arc<LayerInfo>>,
    /// The handles of the loader, its sources and its hooks look behind the mask.
    pub(crate) is_unmasked: bool,
}

opaque_debug!(Environment);

impl Environment {
    /// An empty environment. [`Environment::load`] fills it.
    pub fn new() -> Self {
        Self::of(Store::new(State::new()))
    }

    /// An environment that has these values and is ready, for tests and previews.
    pub fn from_values(values: Value) -> Result<Self, Error> {
        let environment = Self::new();
        drop(environment.load(Setup::new().source(values.id("values").required()))?);
        match environment.status() {
            LoadStatus::Failed(error) => Err(error),
            _ => Ok(environment),
        }
    }

    /// The present values, fixed.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::new(self.store.state(), self.prefix.clone(), self.is_unmasked)
    }

    /// The value at `path` as a `T`, or `None` if it is not set.
    ///
    /// The type decides how text is parsed: `"007"` is `"007"` as a `String` and 7 as a `u32`.
    /// `null` is "not set" for every type but [`Value`]. Pass a [`Lookup`](crate::Lookup) for options.
    pub fn get<T>(&self, path: impl Readable<T>) -> Result<Option<T>, Error> {
        path.read_plainly(self)
            .map_or_else(|| self.snapshot().get(path), Ok)
    }

    /// Like [`Environment::get`], but a value that is not set is an error.
    pub fn require<T>(&self, path: impl Readable<T>) -> Result<T, Error> {
        path.read_plainly(self)
            .flatten()
            .map_or_else(|| self.snapshot().require(path), Ok)
    }

    /// Every value below the prefix. With no prefix, the whole environment.
    pub fn get_all(&self) -> Value {
        self.snapshot().get_all()
    }

    /// Whether every one of these paths has a value. `null` counts.
    pub fn contains_all(&self, paths: impl IntoIterator<Item: AsPath>) -> bool {
        self.snapshot().contains_all(paths)
    }

    /// Whether at least one of these paths has a value. `null` counts.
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

    /// Joins the base URL at `base` and a relative path with exactly one slash.
    pub fn url(&self, base: impl Readable<String>, path: &str) -> Result<String, Error> {
        Ok(crate::join_url(&self.require(base)?, path))
    }

    /// A handle to the same environment whose paths start below `prefix`. Prefixes nest.
    /// Typed keys and [`Absolute`](crate::Absolute) paths ignore them.
    pub fn with_prefix(&self, prefix: impl AsPath) -> Result<Self, Error> {
        Ok(Self {
            prefix: prefix.resolve_path(&self.prefix)?,
            ..self.clone()
        })
    }

    /// An environment inside this one. It follows this one's values, and what is loaded into it or
    /// written to it is seen nowhere else.
    ///
    /// Its sources lie above this one's. Its defaults lie at the very bottom, and writes stay on top.
    pub fn scope(&self) -> Self {
        let parent = self.store.state();
        let store = Store::new(parent.scope());
        let child = Arc::downgrade(&store);
        let follow = move |parent: &Arc<State>| {
            let child = child.upgrade()?;
            let outcome = child.change(&mut |state| {
                state.inherit(parent);
                Ok(())
            });
            if let Err(error) = outcome {
                parent.settings.log_once(&error);
                child.note(&mut |state| state.mask = parent.mask);
            }
            None
        };
        let link = self
            .store
            .watch(parent.revision, vec![ROOT, STATUS], Box::new(follow));
        *lock(&store.parent) = Some((self.store.clone(), link));
        Self {
            prefix: self.prefix.clone(),
            ..Self::of(store)
        }
    }

    /// Hands an error to the [logger](Setup::logger), unless it has had the same one lately.
    pub fn log(&self, error: &Error) {
        self.store.state().settings.log_once(error);
    }

    pub(crate) fn of(store: Arc<Store>) -> Self {
        Self {
            store,
            prefix: Path::root(),
            holder: None,
            is_unmasked: false,
        }
    }

    /// The environment that all scopes around this one lie in.
    pub(crate) fn outermost(&self) -> Self {
        let mut store = self.store.clone();
        loop {
            let parent = lock(&store.parent)
                .as_ref()
                .map(|(parent, _)| parent.clone());
            match parent {
                Some(parent) => store = parent,
                None => return Self::of(store),
            }
        }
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
        Arc::ptr_eq(&self.store, &other.store) && self.prefix == other.prefix
    }
}
