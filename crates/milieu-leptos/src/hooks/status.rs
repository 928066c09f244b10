//! The hooks that report the progress of the load and of single sources, and a new deployment.

use leptos::prelude::*;
use milieu::{LoadStatus, Snapshot, SourceStatus};

use super::select::use_env_select;

/// The status of the nearest provider's or scope's load.
///
/// On a server the root's status is ready. A scope's status is loading if one of the scope's
/// required sources takes time.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Page() -> impl IntoView {
/// let status = use_env_status();
/// view! { <main aria-busy=move || (!status.get().is_ready()).to_string()></main> }
/// # }
/// ```
#[track_caller]
pub fn use_env_status() -> Signal<LoadStatus> {
    use_env_select(Snapshot::status)
}

/// The status of the source with this id, or `None` if there is none.
///
/// On a server the hook sees only the browser's sources, none of which has started.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Notice() -> impl IntoView {
/// let prices = use_source_status("prices");
/// let has_failed = move || prices.get().is_some_and(|prices| prices.error().is_some());
/// view! { <Show when=has_failed>"Prices may be out of date."</Show> }
/// # }
/// ```
#[track_caller]
pub fn use_source_status(id: impl Into<Signal<String>>) -> Signal<Option<SourceStatus>> {
    let id = id.into();
    use_env_select(move |snapshot| id.with(|id| snapshot.source(id)))
}

/// Whether the back end now serves another build of the app than this tab runs. Offer a reload then.
///
/// Only an app that follows its back end's stream, or its JSON, learns of that.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Notice() -> impl IntoView {
/// let has_new_build = use_new_build();
/// view! { <Show when=move || has_new_build.get()>"There is a new version."</Show> }
/// # }
/// ```
#[track_caller]
pub fn use_new_build() -> Signal<bool> {
    use_env_select(Snapshot::has_new_build)
}
