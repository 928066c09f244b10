//! The component that is a provider and a gate in one.

use dioxus::prelude::*;
use milieu_sources::Provision;

use super::gate::{EnvironmentGateProps, ErrorView, use_gate};
use crate::context::provide_environment;
use crate::props::SetupProp;

/// The props of [`EnvironmentProvider`].
#[derive(Clone, PartialEq, Props)]
#[non_exhaustive]
pub struct EnvironmentProviderProps {
    /// A function that is called once for each mount. It returns a [`Setup`](crate::Setup), whose
    /// load is cancelled on unmount, or an [`Environment`](crate::Environment) that the app has
    /// started.
    #[props(into)]
    pub setup: SetupProp<Provision>,
    /// Shown while the load runs. By default, nothing.
    pub fallback: Option<Element>,
    /// Shown if the load fails. By default, one `role="alert"` element with a retry button and a
    /// list of the problems.
    #[props(default)]
    pub error: ErrorView,
    /// Mounted once the load is ready.
    pub children: Element,
}

/// [`provide_environment`] and [`EnvironmentGate`](crate::EnvironmentGate) in one. Only the
/// children see the environment.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn App() -> Element {
/// let setup = || Setup::new().source(Http::new("config.json").required());
/// rsx! { EnvironmentProvider { setup, fallback: rsx! { "Loading…" }, "Ready" } }
/// # }
/// ```
pub fn EnvironmentProvider(props: EnvironmentProviderProps) -> Element {
    let environment = provide_environment(|| props.setup.make());
    let gate = EnvironmentGateProps {
        fallback: props.fallback,
        error: props.error,
        children: props.children,
    };
    use_gate(environment.loader(), gate)
}
