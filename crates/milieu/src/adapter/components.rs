//! The decisions behind an adapter's components.

use crate::environment::Environment;
use crate::error::Error;
use crate::load::{Loader, LoaderHandle, Setup};
use crate::read::{Flag, FlagState, Snapshot};
use crate::status::LoadStatus;

/// What a gate component shows. Keep one for each gate, and replace it at each new status.
///
/// ```
/// use milieu::adapter::{GateNotice, GateView};
/// use milieu::{Error, LoadStatus};
///
/// let view = GateView::new(&LoadStatus::Loading, false);
/// assert_eq!((view.is_open, view.notice), (false, Some(GateNotice::Fallback)));
///
/// let view = GateView::new(&LoadStatus::Failed(Error::new("offline")), true);
/// assert!(view.is_open && matches!(view.notice, Some(GateNotice::Failure(_))));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GateView {
    /// Whether the gate's children show. Once they do, they stay: a page from the server is not
    /// taken away because one of the browser's sources has failed.
    pub is_open: bool,
    /// The view that stands above the children, or in their place.
    pub notice: Option<GateNotice>,
}

/// A gate's own content. See [`GateView::notice`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum GateNotice {
    /// The fallback, while the load runs.
    Fallback,
    /// The error view, for this error.
    Failure(Error),
}

impl GateView {
    /// The view for this status, of a gate that was or was not open before.
    pub fn new(status: &LoadStatus, was_open: bool) -> Self {
        let is_open = was_open || status.is_ready();
        let notice = match status.error() {
            Some(error) => Some(GateNotice::Failure(error.clone())),
            None if is_open => None,
            None => Some(GateNotice::Fallback),
        };
        Self { is_open, notice }
    }
}

/// The sentence with which the default error view starts.
pub const NOTICE_FOR_VISITOR: &str = "Sorry, this page could not load its settings.";

/// The words above the default error view's [list of problems](list_problems).
pub const NOTICE_FOR_OPERATOR: &str = "Details for whoever runs this site:";

/// The problems behind an error, one sentence each, for a list in an error view. Of a fallback chain, the last
/// alternative comes first: that the page has no inline block is seldom the fault.
///
/// ```
/// use milieu::{Configuration, Environment, Setup};
///
/// #[derive(Configuration, serde::Deserialize)]
/// struct Shop {
///     name: String,
///     owner: String,
/// }
///
/// let environment = Environment::new();
/// let _loader = environment.load(Setup::new().configuration::<Shop>())?;
/// let problems = milieu::adapter::list_problems(environment.status().error().unwrap());
/// assert_eq!(problems[1], "the setting \"owner\" is not defined");
/// # Ok::<(), milieu::Error>(())
/// ```
pub fn list_problems(error: &Error) -> Vec<String> {
    let mut problems = Vec::new();
    add_problems(error, &mut problems);
    problems
}

fn add_problems(error: &Error, problems: &mut Vec<String>) {
    // An error of one line is kept whole, since its start may name the source.
    if !error.is_list() {
        problems.push(error.message().into());
        return;
    }
    let add = |problem| add_problems(problem, problems);
    if error.lists_alternatives() {
        error.problems().iter().rev().for_each(add);
    } else {
        error.problems().iter().for_each(add);
    }
}

/// [`LoaderHandle::status`], read from a snapshot so that a watcher follows it. The load may be
/// that of a shared scope, which [`Snapshot::status`] does not show.
pub fn load_status(loader: &LoaderHandle, snapshot: &Snapshot) -> LoadStatus {
    snapshot.status_of(loader.name())
}

/// A flag's state for a `Feature` component. Pending counts as off unless it has a view of its
/// own, so that the fallback is built only once.
pub fn feature_state(snapshot: &Snapshot, flag: &Flag, has_pending_view: bool) -> FlagState {
    match snapshot.flag(flag) {
        FlagState::Pending if !has_pending_view => FlagState::Off,
        state => state,
    }
}

/// Whether a route guard redirects: when its flag is off, or is still pending after the due time.
/// `is_overdue` is called only for a pending flag.
pub fn guard_redirects(state: FlagState, is_overdue: impl FnOnce() -> bool) -> bool {
    state.is_off() || (state.is_pending() && is_overdue())
}

/// Loads a shared scope's sources into the outermost environment, where they stay.
///
/// Every call with a name gets the load's handle, but only the first gets a loader to spawn. The
/// sources lie above those loaded so far. The environment's settings, such as its clock, stay as
/// they are.
pub fn load_shared(
    environment: &Environment,
    name: &str,
    setup: Setup,
) -> (LoaderHandle, Option<Loader>) {
    let outermost = environment.outermost();
    let name = Some(name.into());
    let loader = outermost.load_as(name.clone(), setup.without_settings());
    (LoaderHandle::new(outermost, name), loader.ok())
}

/// Whether two environments are, or are scopes inside, the same outermost environment.
pub fn have_same_root(a: &Environment, b: &Environment) -> bool {
    a.outermost() == b.outermost()
}
