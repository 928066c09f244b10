//! What sets a flag service apart from other sources: it owns its path, its answers depend on the
//! flag context, and it may want to know which flags are read.
//!
//! The store and the environment each define a small trait for this, and only an app with a flag
//! service links the implementations here.

mod impressions;
mod listener;
mod rules;

use std::sync::Arc;

use listener::RunningService;
use rules::Rules;

use crate::environment::FlagContext;
use crate::error::{Error, ErrorKind};
use crate::source::{Feed, SourceInfo};

#[derive(Debug, thiserror::Error)]
#[error(
    "a request's flags are evaluated for an anonymous visitor with no session id, so all such \
     visitors share one, and a gradual rollout reaches all of them or none; call \
     `session_cookie()` on the layer, or give the flag context a session"
)]
struct NoSession;

/// The ways of a flag service, for a [`Source`](crate::Source) that is a client of one.
///
/// Implement it to use a service that is not built in. A source becomes a flag service by
/// [`SourceInfo::flag_service`], and asks [`Feed::flag_context`] whom to evaluate for. Milieu then
/// does the rest:
///
/// - The source is started afresh when the context changes, and an answer on its way is dropped.
/// - When a user signs out, their flags go at once.
/// - Once the service has answered, only defaults show through from below its path.
///
/// ```
/// use std::sync::Arc;
///
/// use futures::FutureExt;
/// use milieu::{
///     Environment, Error, Feed, FlagContext, FlagService, IntoSource, Setup, Source, SourceInfo,
///     json,
/// };
///
/// /// Turns `labs` on for the staff. A real service would send a request.
/// #[derive(Clone)]
/// struct StaffFlags {
///     staff: Vec<&'static str>,
/// }
///
/// impl Source for StaffFlags {
///     async fn load(&self, feed: Feed) -> Result<(), Error> {
///         let context = feed.flag_context()?;
///         if context.user_id().is_some_and(|id| self.staff.contains(&id)) {
///             feed.snapshot(json!({ "labs": true }))
///         } else {
///             feed.snapshot(json!({}))
///         }
///     }
///
///     fn info(&self) -> SourceInfo {
///         SourceInfo::named("staff flags").flag_service(Arc::new(self.clone()))
///     }
/// }
///
/// impl FlagService for StaffFlags {
///     fn omits_off_flags(&self) -> bool {
///         true
///     }
/// }
///
/// let environment = Environment::new();
/// let service = StaffFlags { staff: vec!["ann"] };
/// let mut loader = environment.load(Setup::new().source(service.at("flags")))?;
/// assert!(environment.flag("flags.labs").is_off());
///
/// environment.set_flag_context(FlagContext::user("ann"));
/// (&mut loader).now_or_never(); // In an app, the adapter runs the loader.
/// assert!(environment.flag("flags.labs").is_on());
/// # Ok::<(), Error>(())
/// ```
pub trait FlagService: Send + Sync + 'static {
    /// Whether the service leaves the flags that are off out of its answers.
    ///
    /// If so, a flag that is left out reads `false`, even against a default of `true`. Otherwise
    /// such a flag is unknown to the service, and falls to its default.
    fn omits_off_flags(&self) -> bool {
        false
    }

    /// Called each time that the app reads one of the service's flags, for usage counts. It runs
    /// inside the read, so it must be quick.
    fn on_read(&self, _read: &FlagRead<'_>) {}
}

/// One read of a flag by the app, as [`FlagService::on_read`] and
/// [`Setup::on_impression`](crate::Setup::on_impression) are told of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlagRead<'a> {
    /// The flag's name, below the service's or the flags' path. It may be one that the service does not know.
    pub name: &'a str,
    /// Whether the flag reads true, or has a variant.
    pub is_on: bool,
    /// The name of the flag's variant, if it has one.
    pub variant: Option<&'a str>,
}

impl SourceInfo {
    /// Marks the source as a client of a [`FlagService`]. It is then live, its keys are exact, and
    /// it must be given a path.
    pub fn flag_service(mut self, service: Arc<dyn FlagService>) -> Self {
        self.flag_service = Some(Arc::new(Rules { service }));
        self.is_personal = true;
        self.live().exact_keys()
    }
}

impl Feed {
    /// Has the source started afresh whenever the [flag context](FlagContext) changes. Use it in a
    /// source that is no flag service, but whose server knows the user by a cookie.
    pub fn restart_on_new_flag_context(&self) {
        let listener = Arc::new(RunningService::that_only_restarts(self));
        self.environment()
            .shared_flag_context()
            .add_listener(listener);
    }

    /// For a [`FlagService`]: the context to evaluate for. Call it at the start of each attempt;
    /// the source is started afresh when the context changes.
    ///
    /// It fails if the source has no path to own.
    pub fn flag_context(&self) -> Result<FlagContext, Error> {
        let service = RunningService::new(self)?;
        let shared = self.environment().shared_flag_context();
        shared.add_listener(Arc::new(service));

        let mut context = self.environment().flag_context();
        let state = self.environment().store().state();
        let settings = state.settings();
        if let (None, Some(id)) = (context.session_id(), &settings.flag_session) {
            context = context.session(&**id);
        }
        if settings.is_for_one_request
            && context.user_id().is_none()
            && context.session_id().is_none()
        {
            settings.log_once(&Error::with_kind(ErrorKind::Setup, &NoSession));
        }
        Ok(context)
    }
}
