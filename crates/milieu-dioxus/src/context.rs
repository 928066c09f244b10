//! Putting the environment in Dioxus's context, and finding it there.

use std::rc::Rc;

use dioxus::core::has_context;
use dioxus::prelude::*;
use milieu::{Configuration, Environment, Value};
use milieu_sources::ConfigurationExt;
use milieu_sources::Provision;
use milieu_sources::adapter::{ProvidedEnvironment, test_environment};

use crate::rendering;

/// Starts the load and puts the environment in context, as `provide_context` would. Call this
/// function in the app's root component, above an [`EnvironmentGate`](crate::EnvironmentGate).
///
/// `setup` is called at the component's first render. It returns a [`Setup`](crate::Setup), whose
/// load is cancelled on unmount, or an [`Environment`] from
/// [`start_environment`](crate::start_environment). Sources that can answer at once have done so
/// when the function returns.
///
/// In a fullstack app, the outermost provider takes the request's public values on the server, and writes
/// them into the page's head. In the browser it takes the load that `hydrate` has started.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn App() -> Element {
///     provide_environment(|| Setup::new().source(Http::new("config.json").required()));
///     rsx! { EnvironmentGate { fallback: rsx! { "Loading…" }, "Ready" } }
/// }
/// ```
pub fn provide_environment<P: Into<Provision>>(setup: impl FnOnce() -> P) -> Environment {
    // The component's own context keeps the load until the component is unmounted.
    if let Some(provided) = has_context::<Rc<ProvidedEnvironment>>() {
        return provided.environment().clone();
    }
    let provided = provide_context(Rc::new(rendering::provide(setup().into())));
    provide_context(provided.environment().clone())
}

/// For tests: provides an environment that has these values and is ready. Call this function in a
/// component, in place of [`provide_environment`].
///
/// To change the values, write to the returned environment.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn Heading() -> Element {
///     let name = use_env_value_or("shopName", String::new());
///     rsx! { h1 { "{name}" } }
/// }
///
/// let mut dom = VirtualDom::new(|| {
///     provide_test_environment(json!({ "shopName": "Fern" }));
///     rsx! { Heading {} }
/// });
/// dom.rebuild_in_place();
/// assert_eq!(dioxus_ssr::render(&dom), "<h1>Fern</h1>");
/// ```
pub fn provide_test_environment(values: Value) -> Environment {
    provide_environment(|| test_environment(values))
}

/// [`provide_test_environment`] with the defaults and checks of `T`.
///
/// # Panics
///
/// If a key is no field of `T`, a required value is missing, or a value fails its type or its check.
#[track_caller]
pub fn provide_test_configuration<T: Configuration>(values: Value) -> Environment {
    provide_environment(|| T::test_environment(values))
}

/// The environment of the nearest provider, scope or prefix.
///
/// Use the environment to write, to reload, or to read in an event handler. Such a read is not
/// reactive; the other hooks are.
///
/// # Panics
///
/// If no provider lies above the caller.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn Refresh() -> Element {
///     let loader = use_environment().loader();
///     rsx! { button { onclick: move |_| loader.reload_all(), "Refresh" } }
/// }
/// ```
#[track_caller]
pub fn use_environment() -> Environment {
    let Some(environment) = use_hook(try_consume_context) else {
        panic!(
            "there is no Milieu environment here. Call `provide_environment(…)` in a component \
             above this one, or wrap it in `EnvironmentProvider`; in a test, call \
             `provide_test_environment`."
        );
    };
    environment
}
