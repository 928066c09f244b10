//! The component for a scope: a part of the app that has sources and a gate of its own.

use std::rc::Rc;

use dioxus::prelude::*;
use milieu_sources::adapter::ScopeLoad;

use super::gate::{EnvironmentGateProps, ErrorView, use_gate};
use crate::context::use_environment;
use crate::props::SetupProp;

/// The props of [`EnvironmentScope`].
#[derive(Clone, PartialEq, Props)]
#[non_exhaustive]
pub struct EnvironmentScopeProps {
    /// A function that makes the feature's defaults and sources, once for each mount.
    #[props(into)]
    pub setup: SetupProp,
    /// With a name here, the sources load once, into the common environment, and stay after
    /// unmounting. Later scopes with the same name use that load, and ignore their own `setup`.
    /// This prop is read once.
    #[props(into)]
    pub shared: Option<String>,
    /// Shown while the load runs. By default, nothing.
    pub fallback: Option<Element>,
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[props(default)]
    pub error: ErrorView,
    /// Mounted once the load is ready.
    pub children: Element,
}

/// Gives a feature its own sources and gate. Use a scope for values that only one part of the app
/// needs.
///
/// The sources load when the scope mounts, and are cancelled when it unmounts. Their values lie
/// above the parent's, and only the children see them. The parent's updates still reach the
/// children, and a failure shows in the scope's gate alone.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn CheckoutPage() -> Element {
///     let setup = || Setup::new().source(Http::new("checkout.json").at("checkout").required());
///     rsx! { EnvironmentScope { setup, fallback: rsx! { "Loading…" }, "Pay here" } }
/// }
/// ```
pub fn EnvironmentScope(props: EnvironmentScopeProps) -> Element {
    let parent = use_environment();
    let load = use_hook(|| {
        let load = ScopeLoad::start(&parent, props.shared.as_deref(), props.setup.make());
        provide_context(load.environment().clone());
        Rc::new(load)
    });
    let gate = EnvironmentGateProps {
        fallback: props.fallback,
        error: props.error,
        children: props.children,
    };
    use_gate(load.loader().clone(), gate)
}
