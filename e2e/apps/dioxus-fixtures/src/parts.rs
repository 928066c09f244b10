//! The parts that all fixtures use.

use common_fixtures::bridge::{connect, note};
use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

/// Provides an environment that the test can reach.
pub fn provide(setup: fn() -> Setup, children: Element) -> Element {
    let environment = provide_environment(setup);
    use_effect(move || connect(&environment));
    children
}

/// Shows a text value, or `none`.
#[component]
pub fn Shown(id: &'static str, path: &'static str) -> Element {
    let value = use_env_value_or::<String>(path, "none".into());
    rsx! { p { id, "{value}" } }
}

/// Notes that it has been mounted, and shows its name.
#[component]
pub fn Built(name: &'static str) -> Element {
    use_hook(|| note(name));
    rsx! { p { {name} } }
}

/// A button that mounts and unmounts its children.
#[component]
pub fn Toggle(name: &'static str, children: Element) -> Element {
    let mut is_mounted = use_signal(|| false);
    rsx! {
        button { onclick: move |_| is_mounted.toggle(), {name} }
        if is_mounted() { {children} }
    }
}
