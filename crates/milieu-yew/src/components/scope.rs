//! The component for a scope: a part of the app that has sources and a gate of its own.

use milieu::Setup;
use milieu_sources::adapter::ScopeLoad;
use yew::prelude::*;

use super::gate::{EnvironmentGateProps, ErrorView, use_gate};
use crate::context::{use_environment, with_environment};

/// The props of [`EnvironmentScope`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct EnvironmentScopeProps {
    /// Makes the feature's defaults and sources, once for each mount.
    pub setup: Callback<(), Setup>,
    /// With a name here, the sources load once, into the common environment, and stay after
    /// unmounting. Later scopes with the same name use that load, and ignore their own `setup`.
    #[prop_or_default]
    pub shared: Option<AttrValue>,
    /// Shown while the load runs. By default, nothing.
    #[prop_or_default]
    pub fallback: Html,
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[prop_or_default]
    pub error: ErrorView,
    /// Mounted once the load is ready.
    #[prop_or_default]
    pub children: Html,
}

/// Gives a feature its own sources and gate. Use a scope for values that only one part of the app
/// needs.
///
/// The sources load when the scope mounts, and are cancelled when it unmounts. Their values lie
/// above the parent's, and only the children see them.
///
/// Yew keeps a component that the next route has in the same place. So give each scope a `key`, or
/// wrap the scope in a page component.
///
/// On a server the sources do not start, so the fallback shows if a required one takes time.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn CheckoutPage() -> Html {
///     let setup = |()| Setup::new().source(Http::new("checkout.json").at("checkout").required());
///     html! { <EnvironmentScope {setup} fallback="Loading…">{"Pay here"}</EnvironmentScope> }
/// }
/// ```
#[component]
pub fn EnvironmentScope(props: &EnvironmentScopeProps) -> Html {
    let EnvironmentScopeProps {
        setup,
        shared,
        fallback,
        error,
        children,
    } = props.clone();
    let parent = use_environment();
    let load = use_memo((parent.clone(), shared), |(parent, shared)| {
        ScopeLoad::start(parent, shared.as_deref(), setup.emit(()))
    });
    let gate_props = EnvironmentGateProps {
        fallback,
        error,
        children,
    };
    let gate = use_gate(load.loader().clone(), gate_props);
    with_environment(load.environment().clone(), gate)
}
