//! The options that any source can be given.

use std::time::Duration;

use serde_json::Value;

use super::fallback::chain;
use super::feed::Interceptor;
use super::{Feed, Source, SourceInfo};
use crate::as_path::AsPath;
use crate::clock::Sleep;
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::error::Error;
use crate::merge::Strategy;
use crate::panics::fail_on_panic;
use crate::path::Path;
use crate::store::{AcceptPart, accept_part};
use crate::sync::{BoxFuture, MaybeSend, MaybeSync, Shared, shareable};

/// A source with its options, as the methods of [`IntoSource`] return it.
///
/// Name this type to return a source from a function, or to keep different sources in one list.
#[must_use]
pub struct ConfiguredSource {
    pub(super) source: Box<dyn DynSource>,
    pub(super) layer: Box<LayerOptions>,
    /// The feeds share these once the source has started. Until then, they can be changed.
    pub(super) run: Shared<RunOptions>,
}

opaque_debug!(ConfiguredSource);

/// The options that belong to a layer, and so to a fallback chain as a whole.
#[derive(Default)]
pub(crate) struct LayerOptions {
    pub id: Option<String>,
    pub is_required: bool,
    pub is_ordered: bool,
    pub ignores_error: bool,
    /// Set for a source above the scopes.
    pub accept_part: Option<AcceptPart>,
    pub strategy: Strategy,
    /// For a wrapper: the path below which the sources inside it all place their values.
    pub inner_path: Path,
    /// A malformed path, which is reported when the load starts.
    pub mistake: Option<Error>,
}

type Map = Shared<shareable!(Fn(Document) -> Result<Document, Error>)>;
/// Gets a source's failure, and returns `Ok` if it has made up for it.
pub(super) type ErrorHandler = Shared<shareable!(Fn(&Feed, Error) -> Result<(), Error>)>;

/// The options that each alternative of a fallback chain has for itself.
#[derive(Clone, Default)]
pub(super) struct RunOptions {
    pub info: SourceInfo,
    pub path: Path,
    pub retries: u32,
    /// All of the source's maps in one, so that an app with none links no code for a list of them.
    pub map: Option<Map>,
    /// The same for its error handlers.
    pub error_handler: Option<ErrorHandler>,
    pub interceptor: Option<Shared<dyn Interceptor>>,
}

impl RunOptions {
    /// Adds a map, which gets the result of the earlier ones.
    fn add_map(&mut self, map: Map) {
        let earlier = self.map.take();
        self.map = Some(Shared::new(move |mut document| {
            if let Some(earlier) = &earlier {
                document = earlier(document)?;
            }
            fail_on_panic("its `map`", || map(document))
        }));
    }

    /// Adds a handler, which gets the errors that the earlier ones pass on.
    pub fn add_error_handler(&mut self, handler: ErrorHandler) {
        let earlier = self.error_handler.take();
        self.error_handler = Some(Shared::new(move |feed: &Feed, error| {
            let outcome = match &earlier {
                Some(earlier) => earlier(feed, error),
                None => Err(error),
            };
            outcome.or_else(|error| fail_on_panic("its `on_error`", || handler(feed, error)))
        }));
    }
}

/// The options of a source. Every [`Source`] has these methods.
///
/// In a chain `a.or(b)`, an option on `a` or `b` holds for that alternative, and an option after
/// `or` for the chain. `id`, `required`, `ordered`, `ignore_error` and `strategy` always hold for
/// the chain.
///
/// ```
/// # use std::time::Duration;
/// # use milieu::{IntoSource, Setup, from_fn, json};
/// let offers = from_fn(|_| async { json!({ "banner": "Sale" }) })
///     .timeout(Duration::from_secs(2))
///     .or(json!({ "banner": null }))
///     .at("offers")
///     .required();
/// let setup = Setup::new().source(offers);
/// ```
pub trait IntoSource: Sized {
    /// This source with the options it has so far.
    fn into_source(self) -> ConfiguredSource;

    /// Names the source in errors, explanations and controls. Two sources cannot share an id.
    fn id(self, id: impl Into<String>) -> ConfiguredSource {
        self.into_source()
            .with_layer(|layer| layer.id = Some(id.into()))
    }

    /// The load is ready only once this source is done, and fails if it fails.
    fn required(self) -> ConfiguredSource {
        self.into_source()
            .with_layer(|layer| layer.is_required = true)
    }

    /// Starts once the ordered source declared before it is done, not at once.
    fn ordered(self) -> ConfiguredSource {
        self.into_source()
            .with_layer(|layer| layer.is_ordered = true)
    }

    /// The load waits for this required source, but its failure counts as completion.
    fn ignore_error(self) -> ConfiguredSource {
        self.into_source()
            .with_layer(|layer| layer.ignores_error = true)
    }

    /// How this source's values meet those below. By default objects merge deeply.
    fn strategy(self, strategy: Strategy) -> ConfiguredSource {
        self.into_source()
            .with_layer(|layer| layer.strategy = strategy)
    }

    /// Places this source's values under `path`. The values beside the path stay.
    fn at(self, path: impl AsPath) -> ConfiguredSource {
        match Path::resolve(path) {
            Ok(path) => self.into_source().with_run(|run| run.path = path),
            Err(mistake) => self
                .into_source()
                .with_layer(|layer| layer.mistake = Some(mistake)),
        }
    }

    /// The source is done at its first value, and goes on. If it fails, or has no value by its
    /// timeout (10 s unless set), it counts as failed, keeps trying, and recovers at a value.
    fn live(self) -> ConfiguredSource {
        self.into_source()
            .with_run(|run| run.info = std::mem::take(&mut run.info).live())
    }

    /// Fails an attempt that takes longer than this; for a live source, longer to its first value.
    fn timeout(self, timeout: Duration) -> ConfiguredSource {
        self.into_source()
            .with_run(|run| run.info.timeout = Some(timeout))
    }

    /// Tries up to `times` more before it counts as failed. The first wait is a quarter to half a
    /// second, and each one doubles, up to half a minute.
    fn retry(self, times: u32) -> ConfiguredSource {
        self.into_source().with_run(|run| {
            run.retries = times;
            run.info.allow_retries();
        })
    }

    /// The source's keys have no twins: they match only as spelt, in merging and in reads.
    fn exact_keys(self) -> ConfiguredSource {
        self.into_source()
            .with_run(|run| run.info.has_exact_keys = true)
    }

    /// The source's values are never printed in errors or explanations.
    fn private(self) -> ConfiguredSource {
        self.into_source()
            .with_run(|run| run.info.is_private = true)
    }

    /// Rewrites each snapshot or patch, before [middleware](crate::Setup::middleware) and before
    /// it is placed at its path.
    fn map(
        self,
        map: impl Fn(Value) -> Value + MaybeSend + MaybeSync + 'static,
    ) -> ConfiguredSource {
        let map = move |document: Document| document.rewritten(&|values| Ok(map(values)));
        self.into_source()
            .with_run(|run| run.add_map(Shared::new(map)))
    }

    /// Handles the source's failure: `Ok` recovers with values, applied as a patch; `Err` fails
    /// with the same or another error.
    fn on_error(
        self,
        handler: impl Fn(Error) -> Result<Value, Error> + MaybeSend + MaybeSync + 'static,
    ) -> ConfiguredSource {
        let handler = move |feed: &Feed, error: Error| feed.patch(handler(error)?);
        self.into_source()
            .with_run(|run| run.add_error_handler(Shared::new(handler)))
    }

    /// Tries `fallback` if this source fails. If all fail, the error lists each cause.
    fn or(self, fallback: impl IntoSource) -> ConfiguredSource {
        chain(self.into_source(), fallback.into_source())
    }
}

impl ConfiguredSource {
    /// Lifts the source above all others, those of scopes included. Only the app's writes stay
    /// above it. This is for overrides that a developer makes by hand, as in the inspector.
    ///
    /// A value of such a source that does not fit a typed configuration, also a later one or a scope's, is
    /// set aside. The source's other values stay in force.
    pub fn above_scopes(self) -> Self {
        self.with_layer(|layer| layer.accept_part = Some(accept_part))
    }

    fn new(source: Box<dyn DynSource>) -> Self {
        let run = RunOptions {
            info: source.dyn_info(),
            ..RunOptions::default()
        };
        Self {
            source,
            layer: Box::default(),
            run: Shared::new(run),
        }
    }

    fn with_layer(mut self, change: impl FnOnce(&mut LayerOptions)) -> Self {
        change(&mut self.layer);
        self
    }

    pub(super) fn with_run(mut self, change: impl FnOnce(&mut RunOptions)) -> Self {
        if let Some(run) = Shared::get_mut(&mut self.run) {
            change(run);
        }
        self
    }

    pub(crate) fn layer_options(&self) -> &LayerOptions {
        &self.layer
    }

    pub(crate) fn info(&self) -> &SourceInfo {
        &self.run.info
    }

    /// The path at or below which all of the source's values lie.
    pub(crate) fn full_path(&self) -> Path {
        self.run.path.join(&self.layer.inner_path)
    }
}

impl IntoSource for ConfiguredSource {
    fn into_source(self) -> Self {
        self
    }
}

impl<S: Source> IntoSource for S {
    fn into_source(self) -> ConfiguredSource {
        ConfiguredSource::new(Box::new(self))
    }
}

/// [`Source`] in a form that can be a trait object.
pub(super) trait DynSource: MaybeSend + MaybeSync {
    fn dyn_load(&self, feed: Feed) -> BoxFuture<'_, Result<(), Error>>;

    fn dyn_info(&self) -> SourceInfo;

    fn dyn_wait_to_retry(&self, back_off: Sleep) -> BoxFuture<'_, ()>;
}

impl<S: Source> DynSource for S {
    fn dyn_load(&self, feed: Feed) -> BoxFuture<'_, Result<(), Error>> {
        Box::pin(self.load(feed))
    }

    fn dyn_info(&self) -> SourceInfo {
        self.info()
    }

    fn dyn_wait_to_retry(&self, back_off: Sleep) -> BoxFuture<'_, ()> {
        Box::pin(self.wait_to_retry(back_off))
    }
}
