//! The inspector: a panel that shows every value and source, and overrides values for this tab.
//!
//! This file has the button that opens the panel.

mod panel;
mod sources;
mod values;

use std::rc::Rc;

use dioxus::prelude::*;
use milieu_sources::inspector::{add_styles, button_label, override_count};

use self::panel::Panel;
use crate::hooks::use_env_select;

/// A button that opens a panel for debugging. The component needs the `inspector` feature.
///
/// The panel lists each value with its source and the lower values that it overrides, and each
/// source with its status and last error. The panel can also search, reload, and override a value
/// for this tab. With a typed configuration it also shows doc comments, unset fields and unknown
/// keys.
///
/// Put the inspector outside the [`EnvironmentGate`](crate::EnvironmentGate), so that it can also
/// explain a failed load.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn App() -> Element {
///     provide_environment(Setup::new);
///     rsx! {
///         EnvironmentGate { "Ready" }
///         EnvironmentInspector {}
///     }
/// }
/// ```
pub fn EnvironmentInspector() -> Element {
    let mut is_open = use_signal(|| false);
    let mut button = use_element();
    let overridden_count = use_env_select(override_count);
    use_effect(add_styles);

    let close_on_escape = move |event: KeyboardEvent| {
        if event.key() == Key::Escape {
            is_open.set(false);
            button.focus();
        }
    };
    rsx! {
        aside {
            class: "milieu-inspector",
            aria_label: "Environment inspector",
            onkeydown: close_on_escape,
            button {
                r#type: "button",
                class: if overridden_count() != 0 { "milieu-active" },
                aria_expanded: "{is_open}",
                onmounted: move |event| button.mounted(&event),
                onclick: move |_| is_open.toggle(),
                {button_label(overridden_count())}
            }
            if is_open() { Panel {} }
        }
    }
}

/// An element that can be given the focus once it is on the page.
#[derive(Clone, Copy)]
struct ElementHandle(CopyValue<Option<Rc<MountedData>>>);

fn use_element() -> ElementHandle {
    ElementHandle(use_hook(|| CopyValue::new(None)))
}

impl ElementHandle {
    fn mounted(&mut self, event: &MountedEvent) {
        self.0.set(Some(event.data()));
    }

    fn focus(self) {
        if let Some(element) = self.0.cloned() {
            spawn(async move { _ = element.set_focus(true).await });
        }
    }
}
