//! The component for a scope: a part of the app that has sources and a gate of its own.

use leptos::prelude::*;
use milieu::Setup;
use milieu_sources::adapter::ScopeLoad;

use super::gate::{ErrorView, gate};
use crate::context::{use_environment, with_new_owner};

/// Gives a feature its own sources and gate. Use a scope for values that only one part of the app
/// needs.
///
/// The sources load when the scope mounts, and are cancelled when it unmounts. Their values lie
/// above the parent's, and only the children see them. The scope's defaults lie below the parent's
/// values. The parent's updates still reach the children, and a failure shows in the scope's gate
/// alone.
///
/// On a server the sources do not start, so the fallback shows if a required one takes time.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn CheckoutPage() -> impl IntoView {
///     let setup = Setup::new().source(Http::new("checkout.json").at("checkout").required());
///     view! { <EnvironmentScope setup fallback=|| "Loading…">"Pay here"</EnvironmentScope> }
/// }
/// ```
#[component]
pub fn EnvironmentScope(
    /// The feature's defaults and sources.
    setup: Setup,
    /// With a name here, the sources load once, into the common environment, and stay after
    /// unmounting. Later scopes with the same name use that load, and ignore their own `setup`.
    #[prop(optional, into)]
    shared: Option<String>,
    /// Shown while the scope loads. By default, nothing.
    #[prop(optional, into)]
    fallback: ViewFn,
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[prop(optional)]
    error: ErrorView,
    /// Built once the scope's load is ready.
    children: ChildrenFn,
) -> impl IntoView {
    let parent = use_environment();
    with_new_owner(move || {
        let load = ScopeLoad::start(&parent, shared.as_deref(), setup);
        let loader = load.loader().clone();
        provide_context(load.environment().clone());
        on_cleanup(move || drop(load));
        gate(loader, fallback, error, children)
    })
}
