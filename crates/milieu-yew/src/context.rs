//! Putting the environment in Yew's context, and finding it there.
//!
//! The context holds a handle that never changes, so a new value causes no render through the
//! context. Each hook subscribes to the values that it reads.

use milieu::Environment;
use milieu_sources::Provision;
use yew::prelude::*;

use crate::rendering::use_provided;

pub(crate) const NO_PROVIDER: &str = "there is no Milieu environment here. Wrap this component in \
    `provide_environment(setup, html! { … })` or in <EnvironmentProvider>; \
    in a test, call `provide_test_environment`.";

/// Wraps `children` in a provider, which starts the load on mount and gives them the environment.
/// Put an [`EnvironmentGate`](crate::EnvironmentGate) among the children.
///
/// `setup` is called once for each mount. It returns a [`Setup`](crate::Setup), whose load is
/// cancelled on unmount, or an [`Environment`] from
/// [`start_environment`](crate::start_environment).
///
/// On a server no source is started. There and under `hydrate`, the outermost provider takes the
/// environment that has been prepared from the same setup.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn App() -> Html {
///     let setup = || Setup::new().source(Http::new("config.json").required());
///     let page = html! { <EnvironmentGate fallback="Loading…">{"Ready"}</EnvironmentGate> };
///     provide_environment(setup, page)
/// }
/// ```
pub fn provide_environment<P: Into<Provision>>(
    setup: impl Fn() -> P + 'static,
    children: Html,
) -> Html {
    let provision: Callback<(), Provision> = Callback::from(move |()| setup().into());
    html! { <Provider {provision}>{children}</Provider> }
}

#[derive(PartialEq, Properties)]
struct ProviderProps {
    provision: Callback<(), Provision>,
    children: Html,
}

/// Owns the load for as long as the component is mounted.
#[component]
fn Provider(props: &ProviderProps) -> Html {
    let provided = use_provided(props.provision.clone());
    with_environment(provided.environment().clone(), props.children.clone())
}

/// Puts `environment` in the context of `children`.
pub(crate) fn with_environment(environment: Environment, children: Html) -> Html {
    html! {
        <ContextProvider<Environment> context={environment}>
            {children}
        </ContextProvider<Environment>>
    }
}

/// The environment of the nearest provider, scope or prefix.
///
/// Use the environment to write, to reload, or to read in a callback. The component does not render
/// again when a value that was read this way changes; with the other hooks it does.
///
/// On a server the environment holds the request's public values.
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
