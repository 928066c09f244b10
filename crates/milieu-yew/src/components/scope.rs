//! A feature's own sources and gate.

use milieu::Setup;
use milieu_sources::__private::{Provided, start_shared};
use yew::prelude::*;

use super::gate::use_gate;
use super::{EnvironmentGateProps, ErrorView};
use crate::context::with_environment;
use crate::use_environment;

/// The props of [`EnvironmentScope`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct EnvironmentScopeProps {
    /// The feature's defaults and sources. It is called once for each mount.
    pub setup: Callback<(), Setup>,
    /// Under this name the sources load once, into the common environment, and stay after unmounting.
    /// Later scopes with the name use that load, and ignore their own `setup`.
    #[prop_or_default]
    pub shared: Option<AttrValue>,
    /// Shown while the load runs. By default, nothing.
    #[prop_or_default]
    pub fallback: Html,
    /// Shown if the load fails. By default, one `role="alert"` element with the cause and a retry button.
    #[prop_or_default]
    pub error: ErrorView,
    /// Mounted once the load is ready.
    #[prop_or_default]
    pub children: Html,
}

/// A feature's own sources and gate.
///
/// They load when it mounts, lie above the parent's sources, are seen by its children only, and
/// are cancelled when it unmounts. Yew keeps a component that the next route has in the same place,
/// so give each scope a `key`, or a page component around it.
///
/// On a server its sources do not start, so it shows its fallback if a required one takes time.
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
    let load = use_memo((parent.clone(), shared), |(parent, shared)| match shared {
        Some(name) => (start_shared(parent, name, setup.emit(())), None),
        None => {
            let scope = Provided::scope(parent, setup.emit(()));
            (scope.environment.loader(), Some(scope))
        }
    });
    let (loader, scope) = &*load;
    let gate = use_gate(
        loader.clone(),
        EnvironmentGateProps {
            fallback,
            error,
            children,
        },
    );
    with_environment(
        scope
            .as_ref()
            .map_or(parent, |scope| scope.environment.clone()),
        gate,
    )
}
