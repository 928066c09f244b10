//! Provider and gate in one.

use leptos::prelude::*;
use milieu_sources::Provision;

use super::gate::{ErrorView, gate};
use crate::context::{isolated, provide_environment};

/// [`provide_environment`] and [`EnvironmentGate`](crate::EnvironmentGate) in one, for its children only.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn App() -> impl IntoView {
/// let setup = Setup::new().source(Http::new("config.json").required());
/// view! { <EnvironmentProvider setup fallback=|| "Loading…">"Ready"</EnvironmentProvider> }
/// # }
/// ```
#[component]
pub fn EnvironmentProvider(
    /// A [`Setup`](crate::Setup), whose load is cancelled on unmount, or an
    /// [`Environment`](crate::Environment) that the app has started.
    #[prop(into)]
    setup: Provision,
    /// Shown while the load runs. By default, nothing.
    #[prop(optional, into)]
    fallback: ViewFn,
    /// Shown if the load fails. By default, one `role="alert"` element with the cause and a retry button.
    #[prop(optional)]
    error: ErrorView,
    /// Built once the load is ready.
    children: ChildrenFn,
) -> impl IntoView {
    isolated(move || {
        gate(
            provide_environment(setup).loader(),
            fallback,
            error,
            children,
        )
    })
}
