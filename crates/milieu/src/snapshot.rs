//! The environment at one moment, which is what every read looks at.

use std::sync::{Arc, Mutex};

use serde_json::Value;

use crate::error::opaque_debug;
use crate::path::resolve_all;
use crate::read::{Parse, read_node};
use crate::store::{Interest, Rank, STATUS, State, path_hash};
use crate::threads::lock;
use crate::tree::Node;
use crate::{AsPath, Document, Error, LoadStatus, Path, Readable, SourceStatus};

/// An unchanging view of the whole environment. It costs a pointer copy to take and to keep.
///
/// Reads from one snapshot agree with each other, whatever other threads write meanwhile.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) state: Arc<State>,
    pub(crate) prefix: Path,
    /// While a watcher runs: what it has read.
    reads: Option<Arc<Mutex<Interest>>>,
    /// For futures: values that count as absent.
    pub(crate) skips_null: bool,
    pub(crate) skips_defaults: bool,
}

opaque_debug!(Snapshot);

impl Snapshot {
    /// The value at `path` as a `T`, or `None` if it is not set. See [`Environment::get`](crate::Environment::get).
    pub fn get<T>(&self, path: impl Readable<T>) -> Result<Option<T>, Error> {
        path.read_from(self)
    }

    /// Like [`Snapshot::get`], but a value that is not set is an error.
    pub fn require<T>(&self, path: impl Readable<T>) -> Result<T, Error> {
        match path.read_from(self)? {
            Some(value) => Ok(value),
            None => Err(Error::missing(&path.resolve_path(&self.prefix)?)),
        }
    }

    /// For readers that cannot return an error: logs it, once, and gives `None`.
    pub fn get_or_log<T>(&self, path: impl Readable<T>) -> Option<T> {
        self.or_log(path.read_from(self))?
    }

    /// Every value below the prefix. With no prefix, the whole environment.
    pub fn get_all(&self) -> Value {
        self.to_document().to_value()
    }

    /// [`Snapshot::get_all`] as a document, which keeps numbers as they were written.
    pub fn to_document(&self) -> Document {
        let node = self.or_log(self.find(&self.prefix)).flatten();
        node.cloned().map(Document::from_node).unwrap_or_default()
    }

    /// Whether every one of these paths has a value. `null` counts. A malformed path is logged,
    /// and does not count.
    pub fn contains_all(&self, paths: impl IntoIterator<Item: AsPath>) -> bool {
        self.or_log(resolve_all(paths, &self.prefix))
            .is_some_and(|paths| self.count(&paths) == paths.len())
    }

    /// Whether at least one of these paths has a value. `null` counts.
    pub fn contains_some(&self, paths: impl IntoIterator<Item: AsPath>) -> bool {
        self.or_log(resolve_all(paths, &self.prefix))
            .is_some_and(|paths| self.count(&paths) > 0)
    }

    /// How far the load has come.
    pub fn status(&self) -> LoadStatus {
        self.status_of(None)
    }

    /// The status of each source, lowest layer first.
    pub fn sources(&self) -> Vec<SourceStatus> {
        self.note(STATUS);
        let sources = self
            .state
            .layers
            .iter()
            .filter(|layer| layer.info.is_source());
        sources.map(|layer| SourceStatus::of(layer)).collect()
    }

    /// The status of the source with this id.
    pub fn source(&self, id: &str) -> Option<SourceStatus> {
        self.sources().into_iter().rfind(|source| source.id() == id)
    }

    pub(crate) fn new(state: Arc<State>, prefix: Path, is_unmasked: bool) -> Self {
        let state = state
            .masked
            .clone()
            .filter(|_| !is_unmasked)
            .unwrap_or(state);
        Self {
            state,
            prefix,
            reads: None,
            skips_null: false,
            skips_defaults: false,
        }
    }

    /// Starts to record what is read through this snapshot and its clones.
    pub(crate) fn tracked(self) -> Self {
        Self {
            reads: Some(Arc::default()),
            ..self
        }
    }

    pub(crate) fn interest(&self) -> Interest {
        self.reads
            .as_ref()
            .map(|reads| std::mem::take(&mut *lock(reads)))
            .unwrap_or_default()
    }

    pub(crate) fn note(&self, hash: u32) {
        if let Some(reads) = &self.reads {
            let mut reads = lock(reads);
            if reads.last() != Some(&hash) {
                reads.push(hash);
            }
        }
    }

    pub(crate) fn with_prefix(&self, prefix: Path) -> Self {
        Self {
            prefix,
            ..self.clone()
        }
    }

    pub(crate) fn status_of(&self, name: Option<&str>) -> LoadStatus {
        self.note(STATUS);
        self.state
            .load(name)
            .map_or(LoadStatus::Idle, |load| load.status.clone())
    }

    pub(crate) fn count(&self, paths: &[Path]) -> usize {
        paths
            .iter()
            .filter(|path| self.or_log(self.find(path)).flatten().is_some())
            .count()
    }

    pub(crate) fn or_log<T>(&self, result: Result<T, Error>) -> Option<T> {
        result
            .map_err(|error| self.state.settings.log_once(&error))
            .ok()
    }

    /// The node at a full path.
    pub(crate) fn find(&self, path: &Path) -> Result<Option<&Node>, Error> {
        if self.reads.is_some() {
            self.note(path_hash(path));
        }
        let is_default = |node: &Node| {
            node.layer()
                .is_some_and(|layer| layer.rank == Rank::Defaults)
        };
        let is_skipped = |node: &Node| {
            (self.skips_null && node.is_null()) || (self.skips_defaults && is_default(node))
        };
        Ok(self
            .state
            .merged
            .find(path)?
            .filter(|node| !is_skipped(node)))
    }

    pub(crate) fn could_still_set(&self, path: &Path, node: Option<&Node>) -> bool {
        self.note(STATUS);
        self.state.could_still_set(path, node)
    }

    pub(crate) fn read_at<T>(&self, path: &Path, parse: Parse<T>) -> Result<Option<T>, Error> {
        let mut node = self.find(path)?;
        for layer in self.state.layers.iter().filter(|_| self.state.has_claims) {
            if let Some(claim) = &layer.claim {
                node = claim.owner.read(&self.state, &claim.path, path, node);
            }
        }
        match node {
            Some(node) => read_node(node, path, &self.state.settings, parse),
            None => Ok(None),
        }
    }
}

/// The snapshot as a wait for a value sees it: `null` is not set, even for [`Value`].
pub fn without_null(snapshot: &Snapshot) -> Snapshot {
    Snapshot {
        skips_null: true,
        ..snapshot.clone()
    }
}
