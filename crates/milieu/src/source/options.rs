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
    pub(crate) layer: LayerOptions,
    pub(crate) run: RunOptions,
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
/// Is shown each parcel that was taken, as the source sent it, or `None` if the last one still holds.
type Tap = Shared<shareable!(Fn(&Feed, Option<Parcel>))>;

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
        with(self, |source| match path.resolve_path(&Path::root()) {
            Ok(path) => source.run.path = path,
            Err(mistake) => source.layer.mistake = Some(mistake),
        })
    }

    /// It is done at its first value, and goes on. If it fails, or has no value by its timeout
    /// (10 s unless set), it counts as failed, keeps trying, and recovers when a value comes.
    fn live(self) -> ConfiguredSource {
        with(self, |source| source.run.info.live = true)
    }

    /// Fails an attempt that takes longer than this; for a live source, longer to its first value.
    fn timeout(self, timeout: Duration) -> ConfiguredSource {
        with(self, |source| source.run.info.timeout = Some(timeout))
    }

    /// Tries up to `times` more before it counts as failed. The first wait is a quarter to half a
    /// second, and each one doubles, up to half a minute.
    fn retry(self, times: u32) -> ConfiguredSource {
        with(self, |source| source.run.retries = times)
    }

    /// Its keys have no twins: they match only as they are spelt, in merging and in reads.
    fn exact_keys(self) -> ConfiguredSource {
        with(self, |source| source.run.info.exact_keys = true)
    }

    /// Its values are never printed in errors or explanations.
    fn private(self) -> ConfiguredSource {
        with(self, |source| source.run.info.private = true)
    }

    /// Rewrites each snapshot or patch, before [middleware](crate::Setup::middleware) and before
    /// it is placed at its path.
    fn map(
        self,
        map: impl Fn(Value) -> Value + MaybeSend + MaybeSync + 'static,
    ) -> ConfiguredSource {
        let map = move |document: Document| document.rewritten(&|values| Ok(map(values)));
        with(self, |source| source.run.maps.push(Shared::new(map)))
    }

    /// Handles its failure: `Ok` recovers with values, applied as a patch; `Err` fails with the
    /// same or another error.
    fn on_error(
        self,
        handler: impl Fn(Error) -> Result<Value, Error> + MaybeSend + MaybeSync + 'static,
    ) -> ConfiguredSource {
        let handler = move |feed: &Feed, error: Error| feed.patch(handler(error)?);
        with(self, |source| source.run.recoveries.push(Shared::new(handler)))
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
        let run = RunOptions { info: self.info(), ..RunOptions::default() };
        ConfiguredSource { source: Box::new(self), layer: LayerOptions::default(), run }
    }
}
