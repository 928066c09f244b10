//! The declaration of a load: its defaults, sources, hooks and settings.

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::Value;

use super::initializers::{InOrder, Initializers};
use super::{LoadEvent, LoaderHandle};
use crate::clock::Clock;
use crate::configuration::{Configuration, TypedCheck, defaults_layer};
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::environment::{Environment, FlagContext, SharedFlagContext};
use crate::error::{Error, ErrorKind};
use crate::panics::{catch, fail_on_panic};
use crate::read::Snapshot;
use crate::settings::{Delimiters, Logger, Settings, SizeLimit};
use crate::source::{ConfiguredSource, IntoSource};
use crate::store::{Check, Content, State};
use crate::sync::{MaybeSend, MaybeSync, sendable, shareable};
use crate::value::LayerId;

pub(super) type Hook = Box<shareable!(Fn(LoadEvent<'_>, &LoaderHandle))>;
pub(super) type Middleware = Box<shareable!(Fn(&str, Document) -> Result<Document, Error>)>;
/// Makes the layer with this id, of plain defaults. A closure, so that an app with none does not link its code.
type PlainDefaults = Arc<dyn Fn(&LayerId, &State) -> Result<Content, Error> + Send + Sync>;
/// Makes the layer of a typed configuration's defaults, for an environment in this state.
type TypedDefaults = fn(&State) -> (LayerId, Content);
/// Changes one of the settings that the environment has before the load.
type Adjustment = Box<sendable!(Fn(&mut Settings))>;

#[derive(Debug, thiserror::Error)]
#[error("the defaults are not a JSON object")]
struct DefaultsAreNoObject;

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
    pub(crate) defaults: Vec<PlainDefaults>,
    /// These lie below the other defaults, and a later one below an earlier one.
    pub(super) typed_defaults: Vec<TypedDefaults>,
    adjustments: Vec<Adjustment>,
    pub(super) sources: Vec<ConfiguredSource>,
    pub(super) checks: Vec<Arc<dyn Check>>,
    /// Whether the checks hold from the start, and not only once the required sources are done.
    pub(super) validates_from_the_start: bool,
    /// All hooks in one, so that an app with none links no code for a list of them.
    pub(super) hook: Option<Hook>,
    /// The same for its middleware.
    pub(super) middleware: Option<Middleware>,
    pub(super) initializers: Option<Box<dyn Initializers>>,
    pub(super) flag_context: Option<Arc<SharedFlagContext>>,
}

opaque_debug!(Setup);

impl Setup {
    /// No defaults and no sources.
    pub fn new() -> Self {
        Self::default()
    }

    /// Values that lie below every source. Those of a later call lie above those of an earlier one.
    pub fn defaults(mut self, values: impl Into<Document>) -> Self {
        let values = values.into();
        self.defaults.push(Arc::new(move |id, state| {
            let tree = values.clone().into_node(state.origin_in(id))?;
            if !tree.is_map() {
                return Err(Error::with_kind(ErrorKind::Setup, &DefaultsAreNoObject));
            }
            Ok(Content::of(tree))
        }));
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
        self.typed_defaults.push(defaults_layer::<T>);
        self.checks
            .push(Arc::new(TypedCheck::new(T::declaration())));
        self
    }

    /// Whom the flag services evaluate for at first. By default, an anonymous visitor.
    pub fn flag_context(self, context: FlagContext) -> Self {
        self.flag_context_with(move |_| context.clone())
    }

    /// [`Setup::flag_context`] from values, read when the first flag service starts. By then there
    /// are the defaults, a server's public values, and earlier sources that answer at once.
    pub fn flag_context_with(
        mut self,
        read: impl Fn(&Snapshot) -> FlagContext + Send + Sync + 'static,
    ) -> Self {
        self.flag_context = Some(SharedFlagContext::starting_from(Arc::new(read)));
        self
    }

    /// The session id that flag services get wherever the context has none of its own.
    ///
    /// A server gives each request's setup the id from the visitor's cookie. The Tower layer's
    /// `session_cookie` does that for you.
    pub fn flag_session(self, id: &str) -> Self {
        let id: Arc<str> = id.into();
        self.adjust(move |settings| settings.flag_session = Some(id.clone()))
    }

    /// Rewrites or refuses every snapshot and patch of every source, whose id comes first.
    ///
    /// ```
    /// # use milieu::{Environment, Setup, json};
    /// let setup = Setup::new()
    ///     .source(json!({ "$schema": "…", "port": 80 }))
    ///     .middleware(|_id, mut values| {
    ///         if let Some(members) = values.as_object_mut() {
    ///             members.remove("$schema");
    ///         }
    ///         Ok(values)
    ///     });
    /// let environment = Environment::new();
    /// let _loader = environment.load(setup)?;
    /// assert_eq!(environment.get_all(), json!({ "port": 80 }));
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn middleware(
        mut self,
        rewrite: impl Fn(&str, Value) -> Result<Value, Error> + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        let earlier = self.middleware.take();
        self.middleware = Some(Box::new(move |id, mut document| {
            if let Some(earlier) = &earlier {
                document = earlier(id, document)?;
            }
            let rewrite = |values| rewrite(id, values);
            fail_on_panic("a middleware", || document.rewritten(&rewrite))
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
        let earlier = self.hook.take();
        self.hook = Some(Box::new(move |event, loader| {
            if let Some(earlier) = &earlier {
                earlier(event, loader);
            }
            if let Err(panic) = catch(|| hook(event, loader)) {
                let error = panic.to_error("a hook of the load");
                loader.environment().log(&error);
            }
        }));
        self
    }

    /// Work that runs after the required sources and validation, and holds the load until it is done.
    /// Initializers run one after another. An error fails the load; a retry goes on from there.
    pub fn initializer<F>(mut self, start: impl Fn(Environment) -> F + MaybeSend + 'static) -> Self
    where
        F: Future<Output = Result<(), Error>> + MaybeSend + 'static,
    {
        self.initializers
            .get_or_insert_with(|| Box::new(InOrder::default()))
            .add(Box::new(move |environment| Box::pin(start(environment))));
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
            settings.true_words = true_words;
            settings.false_words = false_words;
        })
    }

    /// The texts that open and close a placeholder in [interpolation](crate::Lookup::interpolate),
    /// in place of `{{` and `}}`.
    pub fn delimiters(
        self,
        open: impl Into<Cow<'static, str>>,
        close: impl Into<Cow<'static, str>>,
    ) -> Self {
        let delimiters = Arc::new(Delimiters {
            open: open.into(),
            close: close.into(),
        });
        self.adjust(move |settings| settings.delimiters = Some(delimiters.clone()))
    }

    /// Whether [interpolation](crate::Lookup::interpolate) also looks names up in the environment.
    /// By default it does not.
    pub fn interpolate_from_environment(self, enabled: bool) -> Self {
        self.adjust(move |settings| settings.interpolates_from_environment = enabled)
    }

    /// The most bytes that a document, message or interpolated text may have, in place of 8 MiB.
    pub fn size_limit(self, bytes: usize) -> Self {
        self.adjust(move |settings| settings.size_limit = SizeLimit::new(bytes))
    }

    /// The prefix of the environment variables that set this app's values, in place of `APP`. The
    /// inspector shows their names. This chooses no variables: a server's source or the `milieu`
    /// command does that.
    pub fn variable_prefix(self, prefix: &'static str) -> Self {
        self.adjust(move |settings| settings.variable_prefix = prefix)
    }

    /// The clock for timeouts, retries and due times, in place of the platform's.
    pub fn clock(self, clock: impl Clock) -> Self {
        let clock: Arc<dyn Clock> = Arc::new(clock);
        self.adjust(move |settings| settings.clock = Some(clock.clone()))
    }

    /// Takes the errors that no caller is handed, in place of the platform's log: a source that
    /// failed, an update that was refused, a value of the wrong type in a hook. On a server
    /// it also takes each [notice](ErrorKind::Notice).
    pub fn logger(self, logger: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        let logger: Logger = Arc::new(logger);
        self.adjust(move |settings| settings.logger = Some(logger.clone()))
    }

    /// The clock and the logger to use if neither this setup nor the environment has its own.
    ///
    /// The core has neither. `milieu-sources` calls this for browsers and native targets, so call
    /// it only to run Milieu on a platform of your own.
    pub fn platform_defaults(self, clock: impl Clock, logger: fn(&Error)) -> Self {
        let clock: Arc<dyn Clock> = Arc::new(clock);
        self.adjust(move |settings| {
            settings.clock.get_or_insert(clock.clone());
            settings.logger.get_or_insert(Arc::new(logger));
        })
    }

    pub(crate) fn adjust(
        mut self,
        adjustment: impl Fn(&mut Settings) + MaybeSend + 'static,
    ) -> Self {
        self.adjustments.push(Box::new(adjustment));
        self
    }
}

/// Taking a setup apart, for a load and for the layers that start special ones.
impl Setup {
    /// `settings`, with the changes that this setup makes.
    pub(super) fn adjusted(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        for adjust in &self.adjustments {
            adjust(&mut settings);
        }
        settings
    }

    /// This setup, less whatever holds for a whole environment.
    pub(crate) fn without_settings(mut self) -> Self {
        self.adjustments.clear();
        self.flag_context = None;
        self
    }

    /// If the first values fit the typed configurations, every change must then fit too.
    pub(crate) fn validating_from_the_start(mut self) -> Self {
        self.validates_from_the_start = true;
        self
    }

    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn for_one_request(self) -> Self {
        self.adjust(|settings| settings.is_for_one_request = true)
    }

    /// This setup, to be read once and without side effects. A source whose values come `later` is left out.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn for_check(mut self, later: &[crate::path::Path]) -> Self {
        let comes_later =
            |it: &ConfiguredSource| later.iter().any(|path| it.full_path().starts_with(path));
        self.sources.retain(|source| !comes_later(source));
        self.initializers = None;
        self.flag_session("check").for_one_request()
    }

    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn with_checks(self, checks: Vec<Arc<dyn Check>>) -> Self {
        Self { checks, ..self }
    }

    /// [`Setup::configuration`] for a struct that a server publishes.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn published<T: Configuration>(self) -> Self {
        self.configuration::<T>()
            .adjust(|settings| settings.published.push(T::declaration().id()))
    }

    /// Puts a copy of the defaults of `other` below this setup's own.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn above_defaults_of(mut self, other: &Setup) -> Self {
        self.defaults.splice(..0, other.defaults.iter().cloned());
        self.typed_defaults.extend(&other.typed_defaults);
        self
    }

    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn checks(&self) -> &[Arc<dyn Check>] {
        &self.checks
    }
}
