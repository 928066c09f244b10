//! What is known so far: of a flag, of the load, and of a source.

use milieu::{Flag, FlagState, LoadStatus, Snapshot, SourceStatus};
use yew::Hook;

use super::use_env_select;

/// Whether a flag is on, off or pending. It takes a path, a typed key or any [`Flag`].
///
/// On a server it is pending if a source of the browser's could still turn it on.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Buy() -> Html {
///     let open = use_flag(Flag::new("flags.checkout").and(!Flag::new("flags.maintenance")));
///     html! { <button disabled={!open.is_on()}>{"Buy"}</button> }
/// }
/// ```
pub fn use_flag(flag: impl Into<Flag>) -> impl Hook<Output = FlagState> {
    let flag = flag.into();
    use_env_select(move |snapshot| snapshot.flag(&flag))
}

/// The status of the nearest provider's or scope's load.
///
/// On a server the root's is ready, and a scope's is loading if a required source of its own takes time.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn Page() -> Html {
/// let is_busy = !use_env_status().is_ready();
/// # html! {} }
/// ```
pub fn use_env_status() -> impl Hook<Output = LoadStatus> {
    use_env_select(Snapshot::status)
}

/// The status of the source with this id, or `None` if there is none.
///
/// On a server it knows the browser's sources, of which none has started, and never the server's own.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn Page() -> Html {
/// let is_stale = use_source_status("prices").is_some_and(|prices| prices.error().is_some());
/// # html! {} }
/// ```
pub fn use_source_status(id: impl Into<String>) -> impl Hook<Output = Option<SourceStatus>> {
    let id = id.into();
    use_env_select(move |snapshot| snapshot.source(&id))
}
