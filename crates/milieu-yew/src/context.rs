//! Putting the environment in context, and finding it there.
//!
//! The context is the handle, which never changes, so it re-renders nobody. Each hook subscribes for itself.

use milieu::{Environment, Value};
use milieu_sources::__private::test_environment;
use milieu_sources::Provision;
use yew::prelude::*;

use crate::EnvironmentProviderProps;
use crate::rendering::use_provided;

pub(crate) const NO_PROVIDER: &str = "there is no Milieu environment here. Wrap this component in \
    `provide_environment(setup, html! { … })` or in <EnvironmentProvider>; in a test, call `provide_test_environment`.";

/// Starts the load when it mounts, and gives `children` the environment. Put an
/// [`EnvironmentGate`](crate::EnvironmentGate) among them.
///
/// `setup` is called once for each mount. It returns a [`Setup`](crate::Setup), whose load is cancelled on
/// unmount, or an [`Environment`] from [`start_environment`](crate::start_environment).
///
/// On a server it starts no source. There and under `hydrate`, the outermost provider takes the
/// environment that has been prepared from the same setup.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn App() -> Html {
///     let setup = || Setup::new().source(Http::new("config.json").required());
///     provide_environment(setup, html! { <EnvironmentGate fallback="Loading…">{"Ready"}</EnvironmentGate> })
/// }
/// ```
pub fn provide_environment<P: Into<Provision>>(
    setup: impl Fn() -> P + 'static,
    children: Html,
) -> Html {
    html! { <Provider provision={Callback::from(move |()| setup().into())}>{children}</Provider> }
}

#[derive(PartialEq, Properties)]
struct ProviderProps {
    provision: Callback<(), Provision>,
    children: Html,
}

#[component]
fn Provider(props: &ProviderProps) -> Html {
    let provided = use_provided(props.provision.clone());
    with_environment(provided.environment.clone(), props.children.clone())
}

pub(crate) fn with_environment(environment: Environment, children: Html) -> Html {
    html! { <ContextProvider<Environment> context={environment}>{children}</ContextProvider<Environment>> }
}

/// For tests: an environment that has these values and is ready, and the props of an
/// [`EnvironmentProvider`](crate::EnvironmentProvider) that gives it to `children`. Write to the environment to change them.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Heading() -> Html {
///     let value = use_env_value::<String>("shopName");
///     html! { <h1>{value}</h1> }
/// }
///
/// # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(tokio::task::LocalSet::new().run_until(async {
/// let (_environment, props) = provide_test_environment(json!({ "shopName": "Fern" }), html! { <Heading/> });
/// let page = yew::LocalServerRenderer::<EnvironmentProvider>::with_props(props).hydratable(false).render().await;
/// assert_eq!(page, "<h1>Fern</h1>");
/// # }));
/// ```
pub fn provide_test_environment(
    values: Value,
    children: Html,
) -> (Environment, EnvironmentProviderProps) {
    let environment = test_environment(values);
    (
        environment.clone(),
        yew::props!(EnvironmentProviderProps {
            environment,
            children
        }),
    )
}

/// The environment of the nearest provider, scope or prefix: to write to, to reload, or to read in
/// a callback. A change of what is read through it re-renders nothing; with the other hooks it does.
///
/// On a server it holds the request's public values.
///
/// # Panics
///
/// If no provider lies above the caller.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Refresh() -> Html {
///     let loader = use_environment().loader();
///     html! { <button onclick={move |_| loader.reload_all()}>{"Refresh"}</button> }
/// }
/// ```
#[hook]
pub fn use_environment() -> Environment {
    use_context::<Environment>().expect(NO_PROVIDER)
}
