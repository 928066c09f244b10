//! A feature's own sources and gate.

use leptos::prelude::*;
use milieu::Setup;
use milieu_sources::__private::{Provided, start_shared};

use super::gate::{ErrorView, gate};
use crate::context::{isolated, keep, use_environment};

/// A feature's own sources and gate.
///
/// They load when it mounts, lie above the parent's sources, are seen by its children only, and
/// are cancelled when it unmounts. The parent's updates still reach it. Its defaults lie below
/// the parent's values, and a failure shows in its own gate alone.
///
/// On a server its sources do not start, so it shows its fallback if a required one takes time.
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
    /// Under this name the sources load once, into the common environment, and stay after unmounting.
    /// Later scopes with the name use that load, and ignore their own `setup`.
    #[prop(optional, into)]
    shared: Option<String>,
    /// Shown while the scope loads. By default, nothing.
    #[prop(optional, into)]
    fallback: ViewFn,
    /// Shown if its load fails. By default, one `role="alert"` element with the cause and a retry button.
    #[prop(optional)]
    error: ErrorView,
    /// Built once the scope's load is ready.
    children: ChildrenFn,
) -> impl IntoView {
    let parent = use_environment();
    isolated(move || {
        let loader = match shared {
            Some(name) => start_shared(&parent, &name, setup),
            None => keep(Provided::scope(&parent, setup)).loader(),
        };
        gate(loader, fallback, error, children)
    })
}
