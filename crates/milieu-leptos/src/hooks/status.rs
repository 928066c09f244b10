//! How far the load has come.

use leptos::prelude::*;
use milieu::{LoadStatus, Snapshot, SourceStatus};

use super::use_env_select;

/// The status of the nearest provider's or scope's load.
///
/// On a server the root's is ready, and a scope's is loading if a required source of its own takes time.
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
/// On a server it knows the browser's sources, of which none has started, and never the server's own.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Notice() -> impl IntoView {
/// let prices = use_source_status("prices");
/// move || prices.get()?.error().map(|_| "Prices may be out of date.")
/// # }
/// ```
#[track_caller]
pub fn use_source_status(id: impl Into<Signal<String>>) -> Signal<Option<SourceStatus>> {
    let id = id.into();
    use_env_select(move |snapshot| id.with(|id| snapshot.source(id)))
}
