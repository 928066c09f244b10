//! The options that any source can be given.

use std::time::Duration;

use serde_json::Value;

use super::fallback::chain;
use super::{AnySource, Feed, Parcel, Source, SourceInfo};
use crate::error::opaque_debug;
use crate::threads::{MaybeSend, MaybeSync, Shared, shareable};
use crate::{AsPath, Document, Error, Path, Strategy};

/// A source with its options, as the methods of [`IntoSource`] return it.
#[must_use]
pub struct ConfiguredSource {
    pub(super) source: Box<dyn AnySource>,
    pub(crate) layer: Box<LayerOptions>,
    /// Shared only once the source has started.
    pub(crate) run: Shared<RunOptions>,
}

opaque_debug!(ConfiguredSource);

/// The options that belong to a layer, and so to a fallback chain as a whole.
#[derive(Default)]
pub(crate) struct LayerOptions {
    pub id: Option<String>,
    pub required: bool,
    pub ordered: bool,
    pub ignore_error: bool,
    pub is_override: bool,
    pub strategy: Strategy,
    /// Where the alternatives of a chain all place their values.
    pub inner_path: Path,
    /// A malformed path, which is reported when the load starts.
    pub mistake: Option<Error>,
}

type Map = Shared<shareable!(Fn(Document) -> Result<Document, Error>)>;
type Recovery = Shared<shareable!(Fn(&Feed, Error) -> Result<(), Error>)>;
/// Stands in for [`Feed::pass_on`], to see each parcel as the source sent it. `None` says that the last one still holds.
type Tap = Shared<shareable!(Fn(&Feed, Option<Parcel>) -> Result<bool, Error>)>;

/// The options that each alternative of a fallback chain has for itself.
#[derive(Clone, Default)]
pub(crate) struct RunOptions {
    pub info: SourceInfo,
    pub path: Path,
    pub retries: u32,
    pub maps: Vec<Map>,
    pub recoveries: Vec<Recovery>,
    pub tap: Option<Tap>,
}

/// The options of a source. Every [`Source`] has these methods.
///
/// In a chain `a.or(b)`, what is said of `a` or `b` alone holds for that alternative, and what
/// follows `or` for the chain. `id`, `required`, `ordered`, `ignore_error` and `strategy` always
/// hold for the chain.
pub trait IntoSource: Sized {
    /// This source with the options it has so far.
    fn into_source(self) -> ConfiguredSource;

    /// Names the source in errors, explanations and controls. Two sources cannot share an id.
    fn id(self, id: impl Into<String>) -> ConfiguredSource {
        with(self, |source| source.layer.id = Some(id.into()))
    }

    /// The load is ready only once this source is done, and fails if it fails.
    fn required(self) -> ConfiguredSource {
        with(self, |source| source.layer.required = true)
    }

    /// Starts once the ordered source declared before it is done, not at once.
    fn ordered(self) -> ConfiguredSource {
        with(self, |source| source.layer.ordered = true)
    }

    /// The load waits for this required source, but its failure counts as completion.
    fn ignore_error(self) -> ConfiguredSource {
        with(self, |source| source.layer.ignore_error = true)
    }

    /// How its values meet those below. By default objects merge deeply.
    fn strategy(self, strategy: Strategy) -> ConfiguredSource {
        with(self, |source| source.layer.strategy = strategy)
    }

    /// Places its values under this path. What lies beside the path stays.
    fn at(self, path: impl AsPath) -> ConfiguredSource {
        match path.resolve_path(&Path::root()) {
            Ok(path) => self.into_source().with_run(|run| run.path = path),
            Err(mistake) => with(self, |source| source.layer.mistake = Some(mistake)),
        }
    }

    /// It is done at its first value, and goes on. If it fails, or has no value by its timeout
    /// (10 s unless set), it counts as failed, keeps trying, and recovers when a value comes.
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
            run.info.persist = Some(super::run::persist);
        })
    }

    /// Its keys have no twins: they match only as they are spelt, in merging and in reads.
    fn exact_keys(self) -> ConfiguredSource {
        self.into_source()
            .with_run(|run| run.info.exact_keys = true)
    }

    /// Its values are never printed in errors or explanations.
    fn private(self) -> ConfiguredSource {
        self.into_source().with_run(|run| run.info.private = true)
    }

    /// Rewrites each snapshot or patch, before [middleware](crate::Setup::middleware) and before
    /// it is placed at its path.
    fn map(
        self,
        map: impl Fn(Value) -> Value + MaybeSend + MaybeSync + 'static,
    ) -> ConfiguredSource {
        let map = move |document: Document| document.rewritten(&|values| Ok(map(values)));
        self.into_source()
            .with_run(|run| run.maps.push(Shared::new(map)))
    }

    /// Handles its failure: `Ok` recovers with values, applied as a patch; `Err` fails with the
    /// same or another error.
    fn on_error(
        self,
        handler: impl Fn(Error) -> Result<Value, Error> + MaybeSend + MaybeSync + 'static,
    ) -> ConfiguredSource {
        let handler = move |feed: &Feed, error: Error| feed.patch(handler(error)?);
        self.into_source()
            .with_run(|run| run.recoveries.push(Shared::new(handler)))
    }

    /// Tries `fallback` if this source fails. If all fail, the error lists each cause.
    fn or(self, fallback: impl IntoSource) -> ConfiguredSource {
        chain(self.into_source(), fallback.into_source())
    }
}

fn with(source: impl IntoSource, change: impl FnOnce(&mut ConfiguredSource)) -> ConfiguredSource {
    let mut source = source.into_source();
    change(&mut source);
    source
}

impl ConfiguredSource {
    fn new(source: Box<dyn AnySource>) -> Self {
        let run = RunOptions {
            info: source.describe(),
            ..RunOptions::default()
        };
        Self {
            source,
            layer: Box::default(),
            run: Shared::new(run),
        }
    }

    pub(super) fn with_run(mut self, change: impl FnOnce(&mut RunOptions)) -> Self {
        Shared::get_mut(&mut self.run).map(change);
        self
    }

    /// Lifts the layer above all other sources, those of scopes included. For the inspector.
    #[doc(hidden)]
    pub fn above_scopes(self) -> Self {
        with(self, |source| source.layer.is_override = true)
    }

    /// The path at or below which all its values lie.
    pub(crate) fn place(&self) -> Path {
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
