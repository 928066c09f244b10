//! The way from a running source into its layer.
//!
//! Each *attempt* to run a source gets a feed of its own. A source inside a wrapper, such as an
//! alternative of a fallback chain, has the wrapper's feed as its parent, and values pass through
//! both on their way to the sink.

use std::any::Any;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::options::RunOptions;
use super::{Delivery, Sink, Update};
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::environment::Environment;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::read::Readable;
use crate::settings::SizeLimit;
use crate::status::Progress;
use crate::store::{Side, State};
use crate::sync::{MaybeSend, MaybeSync, Shared, lock};
use crate::value::Node;

/// The environment for a [`Source`](crate::Source) to read, and the way for it to send values.
///
/// Most sources need only [`Feed::snapshot`]. Once the attempt that got a feed has ended, the feed
/// ignores whatever it is sent.
#[derive(Clone)]
pub struct Feed {
    pub(super) attempt: Shared<Attempt>,
}

opaque_debug!(Feed);

/// One attempt to run a source.
pub(super) struct Attempt {
    pub sink: Shared<dyn Sink>,
    /// The feed of the wrapper around the source, if there is one.
    pub parent: Option<Feed>,
    pub options: Shared<RunOptions>,
    /// Whether no fallback would take over, so that a live source keeps trying.
    pub is_last_resort: bool,
    pub has_ended: Switch,
    /// Whether a live source has delivered a value.
    pub is_connected: Switch,
    /// Whether the source is in a wait that does not count towards its timeout.
    pub is_timeout_paused: Switch,
    /// Whether the source counts as failed, though it runs on. Its timeout then has nothing to add.
    pub has_failed: Switch,
    /// Whether a timeout leaves the source running. See [`Feed::listen`].
    pub outlives_timeout: Switch,
    /// Set when the source gives way to a fallback, to the error with which the attempt then ends.
    pub abort_with: Mutex<Option<Error>>,
}

/// A boolean that can be set through a shared reference.
#[derive(Default)]
pub(super) struct Switch(AtomicBool);

impl Switch {
    pub fn is_on(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn set(&self, is_on: bool) {
        self.0.store(is_on, Ordering::Relaxed);
    }
}

/// Sees each update as its source has sent it, before any option is applied. The cache is one.
pub(super) trait Interceptor: MaybeSend + MaybeSync {
    /// Takes the place of [`Feed::forward`], and must call it.
    fn intercept(&self, feed: &Feed, delivery: Delivery) -> Result<Delivered, Error>;

    /// The source has confirmed that its last values still hold.
    fn confirm(&self, feed: &Feed);
}

/// What a delivery that was not refused has done.
#[derive(Clone, Copy)]
pub(super) struct Delivered {
    /// Whether it counted as the value of a live source.
    pub is_live: bool,
}

impl Feed {
    /// Replaces all that this source has sent so far.
    ///
    /// It fails, and the values in force stay, if the new ones are refused: by middleware, say, or
    /// because they would break the typed configuration. Return that error, or [`Feed::report`] it
    /// and go on.
    pub fn snapshot(&self, values: impl Into<Document>) -> Result<(), Error> {
        self.send(Update::snapshot(values))
    }

    /// Applies a JSON merge patch to the values that this source has sent so far. It fails as
    /// [`Feed::snapshot`] does.
    pub fn patch(&self, values: impl Into<Document>) -> Result<(), Error> {
        self.send(Update::patch(values))
    }

    /// Sends a snapshot or a patch.
    pub fn send(&self, update: Update) -> Result<(), Error> {
        self.deliver(Delivery::new(update))?;
        Ok(())
    }

    /// For a live source: the values that it sent last still hold, as after an HTTP 304. That
    /// counts as a good value, and wakes nobody who reads one.
    pub fn unchanged(&self) {
        if self.has_ended() {
            return;
        }
        for attempt in self.attempts() {
            attempt.is_connected.set(true);
            if let Some(interceptor) = &attempt.options.interceptor {
                interceptor.confirm(self);
            }
        }
        if self.sink().progress().error().is_some() {
            self.sink().update_progress(&Progress::clear_error);
        }
        self.sink().finish(Ok(()));
    }

    /// Logs a problem that does not end the source, such as one bad message, and shows it in the
    /// source's status until its next good value.
    pub fn report(&self, error: Error) {
        if !self.has_ended() {
            self.sink().report(error);
        }
    }

    /// For a live source that goes on listening: counts as failed until its next good value, as if
    /// it had returned the error and been started again. If a fallback is waiting, this attempt
    /// ends.
    pub fn fail(&self, error: Error) {
        if self.has_ended() {
            return;
        }
        if self.attempt.is_last_resort || self.is_connected() {
            self.attempt.has_failed.set(true);
            self.count_as_failed(error);
        } else {
            *lock(&self.attempt.abort_with) = Some(error);
            self.sink().mailbox().wake_loader();
        }
    }

    /// The environment that is being loaded. Its futures are not ended by a default while a
    /// required source declared before this one is still loading.
    pub fn environment(&self) -> &Environment {
        self.sink().environment()
    }

    /// The values so far, for a source that compares its own keys with theirs. Unlike a read of the
    /// environment, this runs no function of a default, which the source may be about to override.
    /// Such a default shows as `null`.
    pub fn known_keys(&self) -> Document {
        Document::from_node(self.state().merged_without_default_functions())
    }

    /// For a source whose keys are names of files or the like: `path` as a typed configuration spells it, with
    /// a map's keys as they are. `None` if no field reads a value there. Not in browser builds.
    #[cfg(not(target_family = "wasm"))]
    pub fn field_at(&self, path: &Path) -> Option<Path> {
        let (state, start) = (self.state(), self.full_path());
        let whole = start.join(path);
        let spell = |it| crate::typed::survey::spelt_by_types(it, &whole, state.settings());
        let spelt = state.configurations().into_iter().find_map(spell)?;
        Some(Path::from_slice(&spelt.as_slice()[start.depth()..]))
    }

    /// A value that this source cannot do without, such as its URL.
    ///
    /// It is read once the required sources declared before this one are done; that wait does not
    /// count towards the timeout. If it is not set then, returning the error *skips* this source.
    pub async fn require<T>(&self, path: impl Readable<T>) -> Result<T, Error> {
        self.wait_for_earlier_sources().await;
        self.environment().require(path).map_err(|error| {
            if error.kind() == ErrorKind::Missing {
                error.into_kind(ErrorKind::Skipped).permanent()
            } else {
                error.permanent()
            }
        })
    }

    /// Whether a setting of this source must be kept out of errors and of the source's name.
    ///
    /// Pass the path that the setting was read from, or `None` for one that the app's code has
    /// worked out. On a server, every setting is private.
    pub fn is_private(&self, path: Option<&Path>) -> bool {
        let state = self.state();
        let setting = path.and_then(|path| state.merged().get(path));
        state.side() == Side::ServerPrivate || setting.is_some_and(Node::is_private)
    }

    /// Whether the source runs for one request to a server. Only its first value is then used, so
    /// it need not open a stream to hear of changes.
    pub fn is_for_one_request(&self) -> bool {
        self.state().settings().is_for_one_request
    }

    /// The one `T` that all sources of this environment share, with those of its scopes and, on a
    /// server, of all requests. Keep there what must outlast a request, such as a rate limit.
    pub fn shared<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        self.state().settings().shared.get()
    }

    /// The most bytes that a document or message may have.
    pub fn size_limit(&self) -> SizeLimit {
        self.state().settings().size_limit
    }

    async fn wait_for_earlier_sources(&self) {
        self.sink().note_dependency();
        let source = self.sink().layer().clone();
        let earlier_sources = self.environment().wait_until(move |snapshot| {
            !snapshot
                .state_for_statuses()
                .has_unfinished_source_before(&source)
        });
        self.untimed(earlier_sources).await;
    }
}

/// The chain of feeds, for the code that runs sources.
impl Feed {
    pub(super) fn new(
        sink: Shared<dyn Sink>,
        parent: Option<Feed>,
        options: Shared<RunOptions>,
        is_last_resort: bool,
    ) -> Self {
        let attempt = Shared::new(Attempt {
            sink,
            parent,
            options,
            is_last_resort,
            has_ended: Switch::default(),
            is_connected: Switch::default(),
            is_timeout_paused: Switch::default(),
            has_failed: Switch::default(),
            outlives_timeout: Switch::default(),
            abort_with: Mutex::new(None),
        });
        Self { attempt }
    }

    /// The feed for a source inside the wrapper that has this feed.
    pub(super) fn for_inner_source(
        &self,
        options: &Shared<RunOptions>,
        is_last_resort: bool,
    ) -> Self {
        let sink = self.attempt.sink.clone();
        Self::new(sink, Some(self.clone()), options.clone(), is_last_resort)
    }

    /// The feed for another attempt of the same source.
    pub(super) fn for_new_attempt(&self) -> Self {
        let attempt = &self.attempt;
        Self::new(
            attempt.sink.clone(),
            attempt.parent.clone(),
            attempt.options.clone(),
            attempt.is_last_resort,
        )
    }

    pub(crate) fn sink(&self) -> &(dyn Sink + 'static) {
        &*self.attempt.sink
    }

    pub(crate) fn source_info(&self) -> &super::SourceInfo {
        &self.attempt.options.info
    }

    pub(super) fn state(&self) -> Arc<State> {
        self.environment().store().state()
    }

    /// This attempt, and then that of each wrapper around it.
    pub(super) fn attempts(&self) -> impl Iterator<Item = &Attempt> {
        std::iter::successors(Some(self), |feed| feed.attempt.parent.as_ref())
            .map(|feed| &*feed.attempt)
    }

    /// Where the source's values go, with the paths of all wrappers applied.
    pub(crate) fn full_path(&self) -> Path {
        let mut path = Path::root();
        for attempt in self.attempts() {
            path = attempt.options.path.join(&path);
        }
        path
    }

    pub(super) fn is_live(&self) -> bool {
        self.attempts().any(|attempt| attempt.options.info.is_live)
    }

    /// Whether the source, or a wrapper around it, is marked as private.
    pub(super) fn has_private_values(&self) -> bool {
        self.attempts()
            .any(|attempt| attempt.options.info.is_private)
    }

    pub(super) fn is_connected(&self) -> bool {
        self.attempt.is_connected.is_on()
    }

    fn has_ended(&self) -> bool {
        self.attempts().any(|attempt| attempt.has_ended.is_on())
    }

    pub(super) fn deliver(&self, delivery: Delivery) -> Result<Delivered, Error> {
        if self.attempt.has_ended.is_on() {
            return Ok(Delivered { is_live: false });
        }
        match &self.attempt.options.interceptor {
            Some(interceptor) => interceptor.intercept(self, delivery),
            None => self.forward(delivery),
        }
    }

    /// Applies this source's options, and passes the delivery to the parent feed or the sink.
    pub(super) fn forward(&self, mut delivery: Delivery) -> Result<Delivered, Error> {
        let options = &self.attempt.options;
        let info = &options.info;
        let mut document = delivery.update.document;
        if let (None, Some(name)) = (document.name(), &info.name) {
            document = document.named(name);
        }
        if let Some(map) = &options.map {
            document = map(document)?;
        }
        delivery.update.document = document;
        delivery.path = options.path.join(&delivery.path);
        delivery.is_live |= info.is_live;
        delivery.has_exact_keys |= info.has_exact_keys;
        delivery.has_loose_keys |= info.has_loose_keys;
        delivery.is_private |= info.is_private;
        if delivery.flag_service.is_none() {
            delivery.flag_service = info.flag_service.clone();
        }

        let delivered = match &self.attempt.parent {
            Some(parent) => parent.deliver(delivery)?,
            None => {
                let is_live = delivery.is_live;
                self.sink().deliver(delivery)?;
                Delivered { is_live }
            }
        };
        if delivered.is_live {
            self.attempt.is_connected.set(true);
        }
        Ok(delivered)
    }

    /// Gives this source's error handlers their turn, until one recovers.
    pub(super) fn recover(&self, error: Error) -> Result<(), Error> {
        match &self.attempt.options.error_handler {
            Some(handler) => handler(self, error),
            None => Err(error),
        }
    }

    /// A live source counts as failed for now, unless a handler on the way to the sink recovers.
    pub(super) fn count_as_failed(&self, error: Error) {
        let Err(error) = self.recover(error) else {
            return;
        };
        match &self.attempt.parent {
            Some(parent) => parent.count_as_failed(error),
            None => self.sink().finish(Err(error)),
        }
    }
}
