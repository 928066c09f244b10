//! The hooks that report the progress of the load and of single sources, and a new deployment.

use milieu::{LoadStatus, Snapshot, SourceStatus};
use yew::Hook;

use super::select::use_env_select;

/// The status of the nearest provider's or scope's load.
///
/// On a server the root's status is ready. A scope's status is loading if one of the scope's
/// required sources takes time.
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
/// On a server the hook sees only the browser's sources, none of which has started.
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

/// Whether the back end now serves another build of the app than this tab runs. Offer a reload then.
///
/// Only an app that follows its back end's stream, or its JSON, learns of that.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn Notice() -> Html {
/// let has_new_build = use_new_build();
/// html! { if has_new_build { {"There is a new version."} } }
/// # }
/// ```
pub fn use_new_build() -> impl Hook<Output = bool> {
    use_env_select(Snapshot::has_new_build)
}
