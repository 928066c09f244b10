//! The environment at one moment, which is what every read looks at.

use std::sync::{Arc, Mutex};

use serde_json::Value;

use super::{Dependencies, Readable};
use crate::as_path::AsPath;
use crate::debug::opaque_debug;
use crate::deserialize::{Parse, read_node};
use crate::document::Document;
use crate::error::Error;
use crate::path::Path;
use crate::settings::Settings;
use crate::spelling::LOOKS_FOR_TYPOS;
use crate::status::{LoadName, LoadStatus, SourceStatus};
use crate::store::State;
use crate::sync::lock;
use crate::value::{Node, with_near_miss};

/// An unchanging view of the whole environment. It costs a pointer copy to take and to keep.
///
/// Take one where several reads must agree with each other, whatever other threads write
/// meanwhile. Watchers and selectors are handed one.
///
/// ```
/// # use milieu::{Environment, json};
/// let environment = Environment::from_values(json!({ "least": 1, "most": 9 }))?;
/// let snapshot = environment.snapshot();
/// environment.merge(json!({ "least": 10, "most": 20 }))?;
/// assert!(snapshot.require::<u32>("least")? <= snapshot.require::<u32>("most")?);
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone)]
pub struct Snapshot {
    state: Arc<State>,
    prefix: Path,
    /// While a watcher runs, this collects what the watcher reads.
    dependencies: Option<Arc<Mutex<Dependencies>>>,
    /// Whether `null` counts as absent for every type, as it does in a wait for a value.
    hides_null: bool,
    /// Whether defaults count as absent, as they do for a source that waits for earlier sources.
    hides_defaults: bool,
    /// Whether flag services are told of each read.
    counts_reads: bool,
}

opaque_debug!(Snapshot);

impl Snapshot {
    /// The value at `path` as a `T`, or `None` if it is not set.
    /// See [`Environment::get`](crate::Environment::get).
    pub fn get<T>(&self, path: impl Readable<T>) -> Result<Option<T>, Error> {
        path.read_from(self)
    }

    /// Like [`Snapshot::get`], but a value that is not set is an error.
    pub fn require<T>(&self, path: impl Readable<T>) -> Result<T, Error> {
        match path.read_from(self)? {
            Some(value) => Ok(value),
            None => Err(self.missing(&self.resolve(&path)?)),
        }
    }

    /// For readers that cannot return an error: logs it, once, and gives `None`.
    pub fn get_or_log<T>(&self, path: impl Readable<T>) -> Option<T> {
        self.ok_or_log(path.read_from(self)).flatten()
    }

    /// Every value below the prefix. With no prefix, the whole environment.
    pub fn get_all(&self) -> Value {
        self.to_document().to_value()
    }

    /// [`Snapshot::get_all`] as a document, which keeps numbers as they were written.
    pub fn to_document(&self) -> Document {
        match self.find_or_log(&self.prefix) {
            Some(node) => Document::from_node(node.clone()),
            None => Document::default(),
        }
    }

    /// Whether every one of these paths has a value. `null` counts. A malformed path is logged,
    /// and does not count.
    pub fn contains_all(&self, paths: impl IntoIterator<Item: AsPath>) -> bool {
        let paths = self.ok_or_log(self.resolve_all(paths));
        paths.is_some_and(|paths| self.has_all(&paths))
    }

    /// Whether at least one of these paths has a value. `null` counts.
    pub fn contains_some(&self, paths: impl IntoIterator<Item: AsPath>) -> bool {
        let paths = self.ok_or_log(self.resolve_all(paths));
        paths.is_some_and(|paths| self.has_any(&paths))
    }

    /// How far the load has come.
    pub fn status(&self) -> LoadStatus {
        self.status_of(&None)
    }

    /// The status of each source, lowest layer first.
    pub fn sources(&self) -> Vec<SourceStatus> {
        let state = self.state_for_statuses();
        let layers = state.layers().iter();
        let sources = layers.filter(|layer| layer.info.is_source());
        sources.map(|layer| state.source_status(layer)).collect()
    }

    /// The status of the source with this id.
    pub fn source(&self, id: &str) -> Option<SourceStatus> {
        // From the top, so that a scope's own source is found before its parent's.
        self.sources().into_iter().rfind(|source| source.id() == id)
    }
}

/// Making snapshots.
impl Snapshot {
    pub(crate) fn new(state: Arc<State>, prefix: Path) -> Self {
        Self {
            state,
            prefix,
            dependencies: None,
            hides_null: false,
            hides_defaults: false,
            counts_reads: true,
        }
    }

    pub(crate) fn with_state(&self, state: State) -> Self {
        let mut snapshot = self.clone();
        snapshot.state = Arc::new(state);
        snapshot
    }

    pub(crate) fn with_prefix(&self, prefix: Path) -> Self {
        let mut snapshot = self.clone();
        snapshot.prefix = prefix;
        snapshot
    }

    pub(crate) fn hiding_null(&self) -> Self {
        let mut snapshot = self.clone();
        snapshot.hides_null = true;
        snapshot
    }

    pub(crate) fn without_counting(&self) -> Self {
        let mut snapshot = self.clone();
        snapshot.counts_reads = false;
        snapshot
    }

    pub(crate) fn hides_null(&self) -> bool {
        self.hides_null
    }

    pub(crate) fn hiding_defaults(&self) -> Self {
        let mut snapshot = self.clone();
        snapshot.hides_defaults = true;
        snapshot
    }

    pub(crate) fn hides_defaults(&self) -> bool {
        self.hides_defaults
    }

    /// Starts to record what is read through this snapshot and its clones.
    pub(crate) fn tracked(mut self) -> Self {
        self.dependencies = Some(Arc::default());
        self
    }

    /// All that has been read since [`Snapshot::tracked`].
    pub(crate) fn take_dependencies(&self) -> Dependencies {
        match &self.dependencies {
            Some(dependencies) => std::mem::take(&mut *lock(dependencies)),
            None => Dependencies::default(),
        }
    }
}

/// The reads that the public ones are made of.
impl Snapshot {
    /// The state, for questions whose answers never change or are tracked in another way.
    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    /// The state, for a look at the status of loads and sources. A watcher then depends on those.
    pub(crate) fn state_for_statuses(&self) -> &State {
        if let Some(dependencies) = &self.dependencies {
            lock(dependencies).add_statuses(&self.state);
        }
        &self.state
    }

    /// The state, for a look at anything in it. A watcher then runs again after every change.
    pub(crate) fn state_for_everything(&self) -> &State {
        if let Some(dependencies) = &self.dependencies {
            lock(dependencies).add_everything();
        }
        &self.state
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.state.settings()
    }

    pub(crate) fn prefix(&self) -> &Path {
        &self.prefix
    }

    /// The full path that `path` names below this snapshot's prefix.
    pub(crate) fn resolve(&self, path: &dyn AsPath) -> Result<Path, Error> {
        let resolved = path.resolve_path(&self.prefix)?;
        if let Some(start) = path.starting_type() {
            self.state.check_start(start, &resolved)?;
        }
        Ok(resolved)
    }

    /// Resolves each of `paths`, and fails at the first that cannot be.
    pub(crate) fn resolve_all(
        &self,
        paths: impl IntoIterator<Item: AsPath>,
    ) -> Result<Vec<Path>, Error> {
        paths.into_iter().map(|path| self.resolve(&path)).collect()
    }

    /// The error for a value that is not set at a full path.
    pub(crate) fn missing(&self, path: &Path) -> Error {
        let error = Error::missing(path);
        if LOOKS_FOR_TYPOS
            && let Some((found, node)) = self.state.merged().find_near_miss(path)
            && !node.is_default()
        {
            return with_near_miss(error, &found, node);
        }
        error
    }

    pub(crate) fn status_of(&self, load: &LoadName) -> LoadStatus {
        match self.state_for_statuses().load(load) {
            Some(load) => load.status.clone(),
            None => LoadStatus::Idle,
        }
    }

    /// Whether a source that is not done could still change the value at `path`.
    pub(crate) fn could_still_set(&self, path: &Path, present: Option<&Node>) -> bool {
        self.state_for_statuses().could_still_set(path, present)
    }

    pub(crate) fn has_all(&self, paths: &[Path]) -> bool {
        paths.iter().all(|path| self.find_or_log(path).is_some())
    }

    pub(crate) fn has_any(&self, paths: &[Path]) -> bool {
        paths.iter().any(|path| self.find_or_log(path).is_some())
    }

    /// The value at a full path, read with `parse`.
    pub(crate) fn read_at<T>(&self, path: &Path, parse: Parse<T>) -> Result<Option<T>, Error> {
        let node = self.find_or_omitted_flag(path)?;
        self.note_read(path);
        match node {
            Some(node) => read_node(node, path, self.settings(), parse),
            None => Ok(None),
        }
    }

    /// The node at a full path.
    pub(crate) fn find(&self, path: &Path) -> Result<Option<&Node>, Error> {
        let node = self.find_or_omitted_flag(path)?;
        Ok(node.filter(|node| !node.is_omitted_flag()))
    }

    /// [`Snapshot::find`] for callers that treat an ambiguous path as leading nowhere.
    pub(crate) fn node_at(&self, path: &Path) -> Option<&Node> {
        self.find(path).ok().flatten()
    }

    /// Makes a watcher depend on the value at a full path, which the caller gets in another way.
    pub(crate) fn depend_on(&self, path: &Path) {
        if self.dependencies.is_some() {
            self.node_at(path);
        }
    }

    pub(crate) fn find_or_log(&self, path: &Path) -> Option<&Node> {
        self.ok_or_log(self.find(path)).flatten()
    }

    pub(crate) fn ok_or_log<T>(&self, result: Result<T, Error>) -> Option<T> {
        if let Err(error) = &result {
            self.settings().log_once(error);
        }
        result.ok()
    }

    /// Like [`Snapshot::depend_on`], and also on whether each object on the way is there.
    pub(crate) fn depend_on_way_to(&self, path: &Path) {
        let Some(dependencies) = &self.dependencies else {
            return;
        };
        for depth in 1..=path.depth() {
            let reached = Path::from_slice(&path.as_slice()[..depth]);
            let found = self.state.merged().find_or_omitted_flag(&reached);
            lock(dependencies).add_value(&reached, &found, depth < path.depth());
        }
        if path.is_root() {
            self.depend_on(path);
        }
    }

    /// Tells the flag services that the app is reading the value at a full path.
    pub(crate) fn note_read(&self, path: &Path) {
        if !self.counts_reads {
            return;
        }
        for layer in self.state.layers() {
            if let Some(service) = layer.flag_service() {
                let merged = self.state.merged();
                service
                    .rules
                    .note_read(&service.path, path, merged, self.settings());
            }
        }
    }

    fn find_or_omitted_flag(&self, path: &Path) -> Result<Option<&Node>, Error> {
        let found = self.state.merged().find_or_omitted_flag(path);
        if let Some(dependencies) = &self.dependencies {
            lock(dependencies).add_value(path, &found, false);
        }
        Ok(found?.filter(|node| !self.hides(node)))
    }

    fn hides(&self, node: &Node) -> bool {
        (self.hides_null && node.is_null()) || (self.hides_defaults && node.is_default())
    }
}
