//! The way from a running source into its layer.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::Owner;
use super::options::RunOptions;
use crate::error::opaque_debug;
use crate::load::Sink;
use crate::store::{STATUS, Side};
use crate::threads::{Shared, lock};
use crate::tree::Node;
use crate::{Document, Environment, Error, ErrorKind, Path, Readable, SizeLimit, Update};

/// What a [`Source`](crate::Source) is handed: the environment to read, and the way to send values.
///
/// Once the attempt that got it has ended, it ignores whatever it is sent.
#[derive(Clone)]
pub struct Feed(pub(crate) Shared<Stage>);

opaque_debug!(Feed);

/// One attempt of a source. An alternative of a fallback chain has the chain's as its parent.
pub(crate) struct Stage {
    pub sink: Shared<Sink>,
    pub parent: Option<Feed>,
    pub options: Shared<RunOptions>,
    /// No fallback would take over, so a live source keeps trying.
    pub is_last_resort: bool,
    pub is_closed: AtomicBool,
    /// A live source has delivered a value.
    pub is_connected: AtomicBool,
    /// It waits for other sources, which does not count towards its timeout.
    pub is_waiting: AtomicBool,
    /// It has counted as failed, so there is nothing left for its timeout to say.
    pub has_failed: AtomicBool,
    /// Set once its connection is open: what its timeout does, in place of ending it.
    pub on_timeout: Mutex<Option<OnTimeout>>,
    /// The error with which it gives way to a fallback.
    pub surrender: Mutex<Option<Error>>,
}

type OnTimeout = fn(&Feed, Error);

/// An update, with what the stages it has passed say about it.
#[derive(Clone)]
pub(crate) struct Parcel {
    pub update: Update,
    pub path: Path,
    pub live: bool,
    pub exact: bool,
    pub private: bool,
    pub owner: Option<Arc<dyn Owner>>,
}

impl Parcel {
    pub fn new(update: Update) -> Self {
        Self {
            update,
            path: Path::root(),
            live: false,
            exact: false,
            private: false,
            owner: None,
        }
    }
}

impl Feed {
    /// Replaces all that this source has sent so far.
    ///
    /// It fails, and changes nothing, if the values are refused: by middleware, say, or because
    /// they would break the typed configuration. Return that error, or [`Feed::report`] it and go on.
    pub fn snapshot(&self, values: impl Into<Document>) -> Result<(), Error> {
        self.send(Update::snapshot(values))
    }

    /// Applies a JSON merge patch to what this source has sent so far. It fails as [`Feed::snapshot`] does.
    pub fn patch(&self, values: impl Into<Document>) -> Result<(), Error> {
        self.send(Update::patch(values))
    }

    /// Sends a snapshot or a patch.
    pub fn send(&self, update: Update) -> Result<(), Error> {
        self.pass(Parcel::new(update)).map(drop)
    }

    /// For a live source: what it sent last still holds, as after an HTTP 304. That counts as a
    /// good value, and wakes nobody who reads one.
    pub fn unchanged(&self) {
        if self.stages().any(|stage| stage.is_closed.load(Relaxed)) {
            return;
        }
        for stage in self.stages() {
            stage.is_connected.store(true, Relaxed);
            stage.options.tap.iter().for_each(|tap| _ = tap(self, None));
        }
        if self.0.sink.progress().error.is_some() {
            self.0.sink.set_progress(&|progress| progress.error = None);
        }
        self.0.sink.finish(Ok(()));
    }

    /// Logs a problem that does not end the source, such as one bad message, and shows it in the
    /// source's status until its next good value.
    pub fn report(&self, error: Error) {
        if self.stages().all(|stage| !stage.is_closed.load(Relaxed)) {
            self.0.sink.report(error);
        }
    }

    /// For a live source that goes on listening: counts as failed until its next good value, as if
    /// it had returned the error and been started again. If a fallback is waiting, this attempt ends.
    pub fn fail(&self, error: Error) {
        if self.stages().any(|stage| stage.is_closed.load(Relaxed)) {
            return;
        }
        if self.0.is_last_resort || self.is_connected() {
            self.0.has_failed.store(true, Relaxed);
            return self.count_as_failed(error);
        }
        *lock(&self.0.surrender) = Some(error);
        self.0.sink.wake_loader();
    }

    /// The environment that is being loaded. Its futures are not ended by a default while a
    /// required source declared before this one is still loading.
    pub fn environment(&self) -> &Environment {
        &self.0.sink.environment
    }

    /// A value that this source cannot do without, such as its URL.
    ///
    /// It is read once the required sources declared before this one are done; that wait does not
    /// count towards the timeout. If it is not set then, returning the error *skips* this source.
    pub async fn require<T>(&self, path: impl Readable<T>) -> Result<T, Error> {
        self.wait_for_earlier_sources().await;
        self.environment()
            .require(path)
            .map_err(|error| match error.kind() {
                ErrorKind::Missing => error.into_kind(ErrorKind::Skipped).permanent(),
                _ => error.permanent(),
            })
    }

    /// Whether what the source has read at `path`, or has worked out by itself, must not be printed.
    #[doc(hidden)]
    pub fn is_private(&self, path: Option<&Path>) -> bool {
        let state = self.environment().store.state();
        state.side == Side::Private
            || path
                .and_then(|path| state.merged.find(path).ok()?)
                .is_some_and(Node::is_private)
    }

    /// The most bytes that a document or message may have.
    pub fn size_limit(&self) -> SizeLimit {
        self.environment().store.state().settings.size_limit
    }

    async fn wait_for_earlier_sources(&self) {
        let info = Arc::clone(&self.0.sink.info);
        self.0.sink.has_consulted.store(true, Relaxed);
        let done = self.environment().wait_for(move |snapshot| {
            snapshot.note(STATUS);
            (!snapshot.state.is_held_back(&info)).then_some(())
        });
        self.untimed(done).await;
    }

    pub(super) fn new(
        sink: &Shared<Sink>,
        parent: Option<&Feed>,
        options: &Shared<RunOptions>,
        is_last_resort: bool,
    ) -> Self {
        Self(Shared::new(Stage {
            sink: sink.clone(),
            parent: parent.cloned(),
            options: options.clone(),
            is_last_resort,
            is_closed: false.into(),
            is_connected: false.into(),
            is_waiting: false.into(),
            has_failed: false.into(),
            on_timeout: Mutex::new(None),
            surrender: Mutex::new(None),
        }))
    }

    /// Another attempt's feed in the same place.
    pub(super) fn fresh(&self) -> Self {
        Self::new(
            &self.0.sink,
            self.0.parent.as_ref(),
            &self.0.options,
            self.0.is_last_resort,
        )
    }

    pub(super) fn stages(&self) -> impl Iterator<Item = &Stage> {
        std::iter::successors(Some(self), |feed| feed.0.parent.as_ref()).map(|feed| &*feed.0)
    }

    /// Where the source's values go.
    pub(crate) fn place(&self) -> Path {
        self.stages()
            .fold(Path::root(), |inner, stage| stage.options.path.join(&inner))
    }

    pub(super) fn is_last_resort(&self) -> bool {
        self.0.is_last_resort
    }

    pub(super) fn is_live(&self) -> bool {
        self.stages().any(|stage| stage.options.info.live)
    }

    pub(super) fn is_on_the_clock(&self) -> bool {
        ![&self.0.is_connected, &self.0.is_waiting, &self.0.has_failed]
            .iter()
            .any(|state| state.load(Relaxed))
    }

    pub(super) fn is_connected(&self) -> bool {
        self.0.is_connected.load(Relaxed)
    }

    /// Returns whether the update counted as a live source's value.
    pub(super) fn pass(&self, parcel: Parcel) -> Result<bool, Error> {
        match &self.0.options.tap {
            _ if self.0.is_closed.load(Relaxed) => Ok(false),
            Some(tap) => tap(self, Some(parcel)),
            None => self.pass_on(parcel),
        }
    }

    pub(super) fn pass_on(&self, mut parcel: Parcel) -> Result<bool, Error> {
        let Stage {
            options,
            parent,
            sink,
            ..
        } = &*self.0;
        let mut document = parcel.update.document;
        if document.name.is_none() {
            document.name = options.info.name.as_deref().map(Arc::from);
        }
        for map in &options.maps {
            document = map(document)?;
        }
        parcel.update.document = document;
        parcel.path = options.path.join(&parcel.path);
        parcel.live |= options.info.live;
        parcel.exact |= options.info.exact_keys;
        parcel.private |= options.info.private;
        parcel.owner = parcel.owner.or_else(|| options.info.owner.clone());
        let live = parcel.live;
        let live = match parent {
            Some(parent) => parent.pass(parcel)?,
            None => sink.apply(parcel).map(|()| live)?,
        };
        self.0.is_connected.fetch_or(live, Relaxed);

        Ok(live)
    }

    /// Gives this stage's error handlers their turn.
    pub(super) fn recover(&self, error: Error) -> Result<(), Error> {
        let mut outcome = Err(error);
        for handler in &self.0.options.recoveries {
            outcome = outcome.or_else(|error| handler(self, error));
        }
        outcome
    }

    /// A live source counts as failed for now, unless a handler on the way up recovers.
    pub(super) fn count_as_failed(&self, error: Error) {
        match (self.recover(error), &self.0.parent) {
            (Ok(()), _) => {}
            (Err(error), Some(parent)) => parent.count_as_failed(error),
            (Err(error), None) => self.0.sink.finish(Err(error)),
        }
    }
}
