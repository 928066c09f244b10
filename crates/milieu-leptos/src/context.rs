//! Putting the environment in context, and finding it there.

use leptos::prelude::*;
use leptos::tachys::reactive_graph::OwnedView;
use milieu::{Environment, Value};
#[cfg(not(any(feature = "hydrate", all(feature = "ssr", not(target_family = "wasm")))))]
use milieu_sources::__private::provide;
use milieu_sources::__private::{Provided, test_environment};
use milieu_sources::Provision;

#[cfg(all(
    feature = "hydrate",
    not(all(feature = "ssr", not(target_family = "wasm")))
))]
use crate::hydration::provide;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
use crate::server::provide;

/// Starts the load and puts the environment in context, as `provide_context` would.
///
/// It takes a [`Setup`](crate::Setup), whose load is cancelled when the calling component is
/// unmounted, or an [`Environment`] from [`start_environment`](crate::start_environment). Sources that can answer at once
/// have done so when it returns. Follow it with an [`EnvironmentGate`](crate::EnvironmentGate).
///
/// On a server it starts no source. There and under `hydrate`, the outermost provider takes the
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
    keep(provide(setup.into()))
}

/// Puts an environment in context, and cancels its load when the current owner is cleaned up.
pub(crate) fn keep(provided: Provided) -> Environment {
    let environment = provided.environment.clone();
    on_cleanup(move || drop(provided));
    provide_context(environment.clone());
    environment
}

/// For tests: provides an environment that has these values and is ready. Write to the handle that
/// it returns to change them. It does the same on a server, and ignores the request.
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

/// The environment of the nearest provider, scope or prefix: to write to, to reload, or to read
/// in an event handler. Reads through it are not reactive; those of the other hooks are.
///
/// On a server it holds the request's public values, also in a server function.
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
    let environment = use_context();
    #[cfg(all(feature = "ssr", not(target_family = "wasm")))]
    let environment = environment.or_else(|| Some(crate::server::request()?.public().clone()));
    match environment {
        Some(environment) => environment,
        None => panic!(
            "there is no Milieu environment here. Call `provide_environment(Setup::new()…)` in a component above \
             this one, or wrap it in <EnvironmentProvider>; in a test, call `provide_test_environment`. \
             In an event handler or after an `await`, use a handle that the component took beforehand."
        ),
    }
}

/// Builds a view under an owner of its own, since a component has none and its context would
/// otherwise reach its later siblings.
pub(crate) fn isolated<V: IntoView>(build: impl FnOnce() -> V) -> impl IntoView {
    let owner = Owner::new();
    OwnedView::new_with_owner(owner.with(build), owner)
}
