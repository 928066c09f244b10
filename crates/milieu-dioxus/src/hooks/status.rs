//! The hooks that report the progress of the load and of single sources, and a new deployment.

use dioxus::prelude::*;
use milieu::{LoadStatus, Snapshot, SourceStatus};

use super::select::use_env_select;

/// The status of the nearest provider's or scope's load.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn Page() -> Element {
/// let status = use_env_status();
/// rsx! { main { aria_busy: !status().is_ready() } }
/// # }
/// ```
#[track_caller]
pub fn use_env_status() -> Memo<LoadStatus> {
    use_env_select(Snapshot::status)
}

/// The status of the source with this id, or `None` if there is none.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn Notice() -> Element {
/// let prices = use_source_status("prices");
/// let has_failed = prices().is_some_and(|prices| prices.error().is_some());
/// rsx! { if has_failed { "Prices may be out of date." } }
/// # }
/// ```
#[track_caller]
pub fn use_source_status(id: impl Into<String>) -> Memo<Option<SourceStatus>> {
    let id = id.into();
    use_env_select(move |snapshot| snapshot.source(&id))
}

/// Whether the back end now serves another build of the app than this tab runs. Offer a reload then.
///
/// Only an app that follows its back end's stream, or its JSON, learns of that.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn Notice() -> Element {
/// let has_new_build = use_new_build();
/// rsx! { if has_new_build() { "There is a new version." } }
/// # }
/// ```
#[track_caller]
pub fn use_new_build() -> Memo<bool> {
    use_env_select(Snapshot::has_new_build)
}
