//! Putting the environment in Leptos's context, and finding it there.

use leptos::prelude::*;
use leptos::tachys::reactive_graph::OwnedView;
use milieu::{Configuration, Environment, Value};
use milieu_sources::ConfigurationExt;
use milieu_sources::Provision;
use milieu_sources::adapter::test_environment;

use crate::rendering;

/// Starts the load and puts the environment in context, as `provide_context` would. Call this
/// function in the app's root component, above an [`EnvironmentGate`](crate::EnvironmentGate).
///
/// `setup` is a [`Setup`](crate::Setup), whose load is cancelled when the calling component is
/// unmounted, or an [`Environment`] from [`start_environment`](crate::start_environment). Sources
/// that can answer at once have done so when the function returns.
///
/// On a server no source is started. There and under `hydrate`, the outermost provider takes the
/// environment that has been prepared from the same setup.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn App() -> impl IntoView {
///     provide_environment(Setup::new().source(Http::new("config.json").required()));
///     view! { <EnvironmentGate fallback=|| "Loading…">"Ready"</EnvironmentGate> }
/// }
/// ```
pub fn provide_environment(setup: impl Into<Provision>) -> Environment {
    let provided = rendering::provide(setup.into());
    let environment = provided.environment().clone();
    on_cleanup(move || drop(provided));
    provide_context(environment.clone());
    environment
}

/// For tests: provides an environment that has these values and is ready.
///
/// To change the values, write to the returned environment. On a server the function does the
/// same, and ignores the request.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// Owner::new().with(|| {
///     let environment = provide_test_environment(json!({ "shopName": "Fern" }));
///     let name = use_env_value::<String>("shopName");
///     environment.upsert("shopName", "Moss").unwrap();
///     assert_eq!(name.get_untracked().as_deref(), Some("Moss"));
/// });
/// ```
pub fn provide_test_environment(values: Value) -> Environment {
    provide_environment(test_environment(values))
}

/// [`provide_test_environment`] with the defaults and checks of `T`.
///
/// # Panics
///
/// If a key is no field of `T`, a required value is missing, or a value fails its type or its check.
#[track_caller]
pub fn provide_test_configuration<T: Configuration>(values: Value) -> Environment {
    provide_environment(T::test_environment(values))
}

/// The environment of the nearest provider, scope or prefix.
///
/// Use the environment to write, to reload, or to read in an event handler. Such a read is not
/// reactive; the other hooks are.
///
/// On a server the environment holds the request's public values, also in a server function.
///
/// # Panics
///
/// If no provider lies above the caller.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Refresh() -> impl IntoView {
///     let loader = use_environment().loader();
///     view! { <button on:click=move |_| loader.reload_all()>"Refresh"</button> }
/// }
/// ```
#[track_caller]
pub fn use_environment() -> Environment {
    let in_context = rendering::environment_in_context();
    let Some(environment) = in_context.or_else(rendering::public_environment) else {
        panic!(
            "there is no Milieu environment here. Call `provide_environment` in a component above this \
             one, or in a test `provide_test_environment`. In an event handler or after an `await`, \
             call `config`."
        );
    };
    environment
}

/// Builds a view under a new reactive owner. A Leptos component has no owner of its own, so any
/// context that the component provides would otherwise also reach its later siblings.
pub(crate) fn with_new_owner<V: IntoView>(build: impl FnOnce() -> V) -> impl IntoView {
    let owner = Owner::new();
    let view = owner.with(build);
    OwnedView::new_with_owner(view, owner)
}
