//! Provider and gate in one.

use milieu::{Environment, Setup};
use milieu_sources::Provision;
use yew::prelude::*;

use super::{EnvironmentGate, ErrorView};
use crate::provide_environment;

/// The props of [`EnvironmentProvider`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct EnvironmentProviderProps {
    /// Called once for each mount. The load is cancelled on unmount.
    #[prop_or_default]
    pub setup: Option<Callback<(), Setup>>,
    /// In place of `setup`: an environment that the app has started. It is read once.
    #[prop_or_default]
    pub environment: Option<Environment>,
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

/// [`provide_environment`] and [`EnvironmentGate`] in one.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// let setup = |()| Setup::new().source(Http::new("config.json").required());
/// let page = html! { <EnvironmentProvider {setup} fallback="Loading…">{"Ready"}</EnvironmentProvider> };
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
    let provision = move || match (&environment, &setup) {
        (Some(environment), _) => Provision::from(environment.clone()),
        (None, setup) => setup
            .as_ref()
            .map(|setup| setup.emit(()))
            .unwrap_or_default()
            .into(),
    };
    provide_environment(
        provision,
        html! { <EnvironmentGate {fallback} {error}>{children}</EnvironmentGate> },
    )
}
