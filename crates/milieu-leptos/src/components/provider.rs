//! The component that is a provider and a gate in one.

use leptos::prelude::*;
use milieu_sources::Provision;

use super::gate::{ErrorView, gate};
use crate::context::{provide_environment, with_new_owner};

/// [`provide_environment`] and [`EnvironmentGate`](crate::EnvironmentGate) in one. Only the
/// children see the environment.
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
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[prop(optional)]
    error: ErrorView,
    /// Built once the load is ready.
    children: ChildrenFn,
) -> impl IntoView {
    with_new_owner(move || {
        let loader = provide_environment(setup).loader();
        gate(loader, fallback, error, children)
    })
}
