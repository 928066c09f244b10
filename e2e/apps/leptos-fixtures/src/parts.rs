//! The parts that all fixtures use.

use common_fixtures::bridge::{connect, note};
use leptos::prelude::*;
use milieu_leptos::prelude::*;

/// Provides an environment that the test can reach.
pub fn provide(setup: Setup) {
    connect(&provide_environment(setup));
}

/// Shows a text value, or `none`.
#[component]
pub fn Shown(id: &'static str, path: &'static str) -> impl IntoView {
    view! { <p id=id>{use_env_value_or::<String>(path, "none".into())}</p> }
}

/// Notes that it has been built, and shows its name.
#[component]
pub fn Built(name: &'static str) -> impl IntoView {
    note(name);
    view! { <p>{name}</p> }
}

/// A button that mounts and unmounts its children.
#[component]
pub fn Toggle(name: &'static str, children: ChildrenFn) -> impl IntoView {
    let is_mounted = RwSignal::new(false);
    let toggle = move |_| is_mounted.update(|is_mounted| *is_mounted = !*is_mounted);
    view! {
        <button on:click=toggle>{name}</button>
        {move || if is_mounted.get() { Some(children()) } else { None }}
    }
}
