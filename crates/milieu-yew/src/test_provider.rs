//! The provider for an app's own tests.

use milieu::{Configuration, Environment, Value};
use milieu_sources::ConfigurationExt;
use milieu_sources::adapter::test_environment;
use yew::Html;

use crate::components::EnvironmentProviderProps;

/// For tests: makes an environment that has these values and is ready.
///
/// Returns the environment, and the props of an [`EnvironmentProvider`](crate::EnvironmentProvider)
/// that gives the environment to `children`. To change the values, write to the environment.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Heading() -> Html {
///     let name = use_env_value::<String>("shopName");
///     html! { <h1>{name}</h1> }
/// }
///
/// # let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
/// # runtime.block_on(tokio::task::LocalSet::new().run_until(async {
/// let values = json!({ "shopName": "Fern" });
/// let (_environment, props) = provide_test_environment(values, html! { <Heading/> });
/// let renderer = yew::LocalServerRenderer::<EnvironmentProvider>::with_props(props);
/// assert_eq!(renderer.hydratable(false).render().await, "<h1>Fern</h1>");
/// # }));
/// ```
pub fn provide_test_environment(
    values: Value,
    children: Html,
) -> (Environment, EnvironmentProviderProps) {
    with_props(test_environment(values), children)
}

/// [`provide_test_environment`] with the defaults and checks of `T`.
///
/// # Panics
///
/// If a key is no field of `T`, a required value is missing, or a value fails its type or its check.
#[track_caller]
pub fn provide_test_configuration<T: Configuration>(
    values: Value,
    children: Html,
) -> (Environment, EnvironmentProviderProps) {
    with_props(T::test_environment(values), children)
}

fn with_props(environment: Environment, children: Html) -> (Environment, EnvironmentProviderProps) {
    let props = yew::props!(EnvironmentProviderProps {
        environment: environment.clone(),
        children
    });
    (environment, props)
}
