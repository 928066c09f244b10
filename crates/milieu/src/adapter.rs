//! Rules that every adapter's components follow.

use crate::{
    Environment, Error, Flag, FlagState, Key, LoadStatus, LoaderHandle, Snapshot, Subscription,
};

/// What a gate shows.
#[derive(Clone, Debug, PartialEq)]
pub struct GateView {
    /// Its children. Once they show they stay: a page from the server is not taken away because a
    /// source of the browser's has failed.
    pub is_open: bool,
    /// What stands above the children, or in their place.
    pub notice: Notice,
}

/// See [`GateView::notice`].
#[allow(clippy::exhaustive_enums, missing_docs)]
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    Nothing,
    Fallback,
    Failure(Error),
}

impl GateView {
    /// The view for this status, of a gate that was or was not open before.
    pub fn new(status: &LoadStatus, was_open: bool) -> Self {
        let is_open = was_open || status.is_ready();
        let notice = match status.error() {
            Some(error) => Notice::Failure(error.clone()),
            None if is_open => Notice::Nothing,
            None => Notice::Fallback,
        };
        Self { is_open, notice }
    }
}

/// [`LoaderHandle::status`] in a snapshot of the loader's environment.
pub fn status_in(loader: &LoaderHandle, snapshot: &Snapshot) -> LoadStatus {
    snapshot.status_of(loader.name.as_deref())
}

/// Runs `read` now, and again with each state in which something it has read may have changed.
pub fn observe(environment: &Environment, read: Box<dyn FnMut(&Snapshot) + Send>) -> Subscription {
    environment.observe(read)
}

/// A snapshot that records what is read from it.
pub fn tracked(environment: &Environment) -> Snapshot {
    environment.snapshot().tracked()
}

/// Calls `stale` whenever something that was read from a [`tracked`] snapshot may have changed.
/// A reactive framework then reads again when it sees fit.
pub fn on_stale(
    environment: &Environment,
    read: &Snapshot,
    stale: impl Fn() + Send + Sync + 'static,
) -> Subscription {
    let wake = move |_: &_| {
        stale();
        None
    };
    environment
        .store
        .watch(read.state.revision, read.interest(), Box::new(wake))
}

/// The whole struct. While the load runs, fields are missing, and a failed load has said why, so
/// only a later problem is logged.
pub fn whole_configuration<T>(key: &Key<T>, snapshot: &Snapshot) -> Option<T> {
    match snapshot.status().is_ready() && !crate::rendering::is_served(snapshot) {
        true => snapshot.get_or_log(key),
        false => snapshot.get(key).ok().flatten(),
    }
}

/// A flag's state for a `Feature`. Pending counts as off unless it looks different, so that the
/// fallback is built only once.
pub fn feature_state(snapshot: &Snapshot, flag: &Flag, has_pending_view: bool) -> FlagState {
    match snapshot.flag(flag) {
        FlagState::Pending if !has_pending_view => FlagState::Off,
        state => state,
    }
}

/// Whether a route guard redirects: never while its flag is pending, until the due time.
pub fn turns_away(state: FlagState, is_overdue: impl FnOnce() -> bool) -> bool {
    state.is_off() || (state.is_pending() && is_overdue())
}

/// Whether both lie in one outermost environment.
pub fn are_related(a: &Environment, b: &Environment) -> bool {
    a.outermost() == b.outermost()
}
