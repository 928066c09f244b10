//! The inspector: a panel that shows every value and source, and overrides values for this tab.
//!
//! This file has the button that opens the panel.

mod panel;
mod sources;
mod values;

use leptos::ev::KeyboardEvent;
use leptos::html;
use leptos::prelude::*;
use milieu_sources::inspector::{add_styles, button_label, override_count};

use self::panel::Panel;
use crate::bridge::select;
use crate::context::use_environment;

/// A button that opens a panel for debugging. The component needs the `inspector` feature.
///
/// The panel lists each value with its source and the values that it hides, and each source with
/// its status and last error. The panel can also search, reload, and override a value for this tab.
/// With a typed configuration it also shows doc comments, unset fields and unknown keys.
/// Overrides lie above all sources, outlast a reload, and are counted on the button.
///
/// Put the inspector outside the gate, so that it can also explain a failed load.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn App() -> impl IntoView {
/// provide_environment(Setup::new());
/// view! { <EnvironmentGate>"Ready"</EnvironmentGate> <EnvironmentInspector/> }
/// # }
/// ```
#[component]
pub fn EnvironmentInspector() -> impl IntoView {
    let is_open = RwSignal::new(false);
    let overrides = select(use_environment(), Box::new(override_count));
    let button = NodeRef::<html::Button>::new();
    let close_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            is_open.set(false);
            if let Some(button) = button.get_untracked() {
                _ = button.focus();
            }
        }
    };
    let panel = move || if is_open.get() { Some(Panel()) } else { None };
    Effect::new(add_styles);
    view! {
        <aside
            class="milieu-inspector"
            aria-label="Environment inspector"
            on:keydown=close_on_escape
        >
            <button
                type="button"
                node_ref=button
                class:milieu-active=move || overrides.get() != 0
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
            >
                {move || button_label(overrides.get())}
            </button>
            {panel}
        </aside>
    }
}
