//! The component that is a provider and a gate in one.

use milieu::{Environment, Setup};
use milieu_sources::Provision;
use yew::prelude::*;

use super::gate::{EnvironmentGate, ErrorView};
use crate::context::provide_environment;

/// The props of [`EnvironmentProvider`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct EnvironmentProviderProps {
    /// Makes the setup, once for each mount. The load is cancelled on unmount.
    #[prop_or_default]
    pub setup: Option<Callback<(), Setup>>,
    /// In place of `setup`: an environment that the app has started. This prop is read once.
    #[prop_or_default]
    pub environment: Option<Environment>,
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

/// [`provide_environment`] and [`EnvironmentGate`] in one.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// let setup = |()| Setup::new().source(Http::new("config.json").required());
/// let page = html! {
///     <EnvironmentProvider {setup} fallback="Loading…">{"Ready"}</EnvironmentProvider>
/// };
/// ```
#[component]
pub fn EnvironmentProvider(props: &EnvironmentProviderProps) -> Html {
    let EnvironmentProviderProps {
        setup,
        environment,
        fallback,
        error,
        children,
    } = props.clone();
    let provision = move || {
        if let Some(environment) = &environment {
            Provision::from(environment.clone())
        } else if let Some(setup) = &setup {
            Provision::from(setup.emit(()))
        } else {
            Provision::from(Setup::default())
        }
    };
    let gate = html! { <EnvironmentGate {fallback} {error}>{children}</EnvironmentGate> };
    provide_environment(provision, gate)
}
