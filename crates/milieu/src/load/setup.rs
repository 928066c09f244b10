//! What an app declares.

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::Value;

use crate::error::opaque_debug;
use crate::settings::{Logger, Settings};
use crate::store::Check;
use crate::threads::{BoxFuture, MaybeSend, MaybeSync, sendable, shareable};
use crate::{
    Clock, Configuration, ConfiguredSource, Document, Environment, Error, IntoSource, LoadEvent,
    LoaderHandle, SizeLimit, typed,
};

pub(crate) type Hook = Box<shareable!(Fn(LoadEvent<'_>, &LoaderHandle))>;
pub(super) type Middleware = Box<shareable!(Fn(&str, Document) -> Result<Document, Error>)>;
pub(super) type Initializer =
    Box<sendable!(Fn(Environment) -> BoxFuture<'static, Result<(), Error>>)>;
type Adjustment = Box<sendable!(Fn(&mut Settings))>;

/// The defaults, sources and hooks of one load.
///
/// The order of declaration decides who wins: a later source lies above an earlier one, whichever
/// answers first.
///
/// ```
/// use milieu::{IntoSource, Setup, json};
///
/// let setup = Setup::new()
///     .defaults(json!({ "theme": "light" }))
///     .source(json!({ "theme": "dark" }).id("stage").required());
/// ```
#[derive(Default)]
#[must_use]
pub struct Setup {
    pub(crate) defaults: Vec<Document>,
    /// Worked out only for a load: a server's provider makes a setup for each request, and drops it.
    typed_defaults: Vec<fn() -> Document>,
    pub(super) sources: Vec<ConfiguredSource>,
    pub(crate) checks: Vec<Check>,
    pub(crate) hooks: Vec<Hook>,
    pub(super) middleware: Vec<Middleware>,
    pub(super) initializers: Vec<Initializer>,
    pub(super) adjustments: Vec<Adjustment>,
}

opaque_debug!(Setup);

impl Setup {
    /// No defaults and no sources.
    pub fn new() -> Self {
        Self::default()
    }

    /// Values that lie below every source. Those of a later call lie above those of an earlier one.
    pub fn defaults(mut self, values: impl Into<Document>) -> Self {
        self.defaults.push(values.into());
        self
    }

    /// Adds a source, above those declared so far.
    pub fn source(mut self, source: impl IntoSource) -> Self {
        self.sources.push(source.into_source());
        self
    }

    /// Takes the defaults of a typed configuration as the bottom layer, and validates against it.
    ///
    /// The load is not ready until the environment fits, and its error lists every problem.
    /// Afterwards, an update that would break it is refused whole.
    pub fn configuration<T: Configuration>(mut self) -> Self {
        self.typed_defaults.push(|| typed::defaults(&T::describe()));
        self.checks.push(Check {
            problems: |merged, settings, problems| {
                problems.extend(typed::problems(&T::describe(), merged, settings))
            },
            validate: super::validate::validate,
        });
        self
    }

    /// Rewrites or refuses every snapshot and patch of every source, whose id comes first.
    ///
    /// ```
    /// # use milieu::{Environment, Setup, json};
    /// let setup = Setup::new().source(json!({ "$schema": "…", "port": 80 })).middleware(|_id, mut values| {
    ///     values.as_object_mut().map(|values| values.remove("$schema"));
    ///     Ok(values)
    /// });
    /// let environment = Environment::new();
    /// let _loader = environment.load(setup)?;
    /// assert_eq!(environment.get_all(), json!({ "port": 80 }));
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn middleware(
        mut self,
        rewrite: impl Fn(&str, Value) -> Result<Value, Error> + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        self.middleware.push(Box::new(move |id, document| {
            document.rewritten(&|values| rewrite(id, values))
        }));
        self
    }

    /// Calls `hook` at each moment of the load. It may read, write and steer the loader.
    ///
    /// ```
    /// # use milieu::{LoadEvent, Setup};
    /// let setup = Setup::new().on_event(|event, loader| {
    ///     if let LoadEvent::SourceCompleted { id: "cache", .. } = event {
    ///         loader.resolve();
    ///     }
    /// });
    /// ```
    pub fn on_event(
        mut self,
        hook: impl Fn(LoadEvent<'_>, &LoaderHandle) + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        self.hooks.push(Box::new(hook));
        self
    }

    /// Work that runs after the required sources and validation, and holds the load until it is done.
    /// Initializers run one after another. An error fails the load; a retry goes on from there.
    pub fn initializer<F>(mut self, start: impl Fn(Environment) -> F + MaybeSend + 'static) -> Self
    where
        F: Future<Output = Result<(), Error>> + MaybeSend + 'static,
    {
        self.initializers
            .push(Box::new(move |environment| Box::pin(start(environment))));
        self
    }

    /// The words that read as true and as false, in place of `true/1/yes/on` and `false/0/no/off`.
    /// ASCII case does not matter.
    pub fn boolean_words(
        self,
        true_words: &'static [&'static str],
        false_words: &'static [&'static str],
    ) -> Self {
        self.adjust(move |settings| {
            (settings.true_words, settings.false_words) = (true_words, false_words)
        })
    }

    /// What opens and closes a placeholder in [interpolation](crate::Lookup::interpolate), in place of `{{` and `}}`.
    pub fn delimiters(
        self,
        open: impl Into<Cow<'static, str>>,
        close: impl Into<Cow<'static, str>>,
    ) -> Self {
        let delimiters = (open.into(), close.into());
        self.adjust(move |settings| settings.interpolation.delimiters = delimiters.clone())
    }

    /// Whether [interpolation](crate::Lookup::interpolate) also looks names up in the environment. By default it does not.
    pub fn interpolate_from_environment(self, enabled: bool) -> Self {
        self.adjust(move |settings| settings.interpolation.uses_environment = enabled)
    }

    /// The most bytes that a document, message or interpolated text may have, in place of 8 MiB.
    pub fn size_limit(self, bytes: usize) -> Self {
        self.adjust(move |settings| settings.size_limit = SizeLimit(bytes))
    }

    /// The clock for timeouts, retries and due times, in place of the platform's.
    pub fn clock(self, clock: impl Clock) -> Self {
        let clock: Arc<dyn Clock> = Arc::new(clock);
        self.adjust(move |settings| settings.clock = Some(clock.clone()))
    }

    /// Takes the errors that no caller is handed, in place of the platform's log: a source that
    /// failed, an update that was refused, a value of the wrong type in a hook.
    pub fn logger(self, logger: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        let logger: Logger = Arc::new(logger);
        self.adjust(move |settings| settings.logger = Some(logger.clone()))
    }

    /// The clock and the logger to use if neither this setup nor the environment has its own.
    /// The core has none; `milieu-sources` and the adapters call this.
    #[doc(hidden)]
    pub fn platform(self, clock: impl Clock, logger: fn(&Error)) -> Self {
        let clock: Arc<dyn Clock> = Arc::new(clock);
        self.adjust(move |settings| {
            settings.clock.get_or_insert(clock.clone());
            settings.logger.get_or_insert(Arc::new(logger));
        })
    }

    /// Puts the defaults of the typed configurations below the others.
    pub(crate) fn gather_defaults(&mut self) {
        self.typed_defaults
            .iter()
            .for_each(|defaults| self.defaults.insert(0, defaults()));
        self.typed_defaults.clear();
    }

    pub(crate) fn adjust(
        mut self,
        adjustment: impl Fn(&mut Settings) + MaybeSend + 'static,
    ) -> Self {
        self.adjustments.push(Box::new(adjustment));
        self
    }
}
