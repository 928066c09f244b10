//! The inspector: a panel that shows every value and source, and overrides values for this tab.
//!
//! This file has the button that opens the panel.

mod panel;
mod sources;
mod values;

use milieu_sources::inspector::{add_styles, button_label, override_count};
use web_sys::HtmlElement;
use yew::prelude::*;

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
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn App() -> Html {
///     let page = html! {
///         <>
///             <EnvironmentGate>{"Ready"}</EnvironmentGate>
///             <EnvironmentInspector/>
///         </>
///     };
///     provide_environment(Setup::new, page)
/// }
/// ```
#[component]
pub fn EnvironmentInspector() -> Html {
    let is_open = use_state_eq(|| false);
    let button = use_node_ref();
    let overridden_count = use_env_select(override_count);
    use_effect_with((), |()| add_styles());

    let toggle = {
        let is_open = is_open.clone();
        move |_| is_open.set(!*is_open)
    };
    let close_on_escape = {
        let open_setter = is_open.setter();
        let button = button.clone();
        move |event: KeyboardEvent| {
            if event.key() == "Escape" {
                open_setter.set(false);
                focus(&button);
            }
        }
    };
    html! {
        <aside
            class="milieu-inspector"
            aria-label="Environment inspector"
            onkeydown={close_on_escape}
        >
            <button
                type="button"
                ref={button}
                class={highlight_class(overridden_count != 0)}
                aria-expanded={is_open.to_string()}
                onclick={toggle}
            >
                {button_label(overridden_count)}
            </button>
            if *is_open { <Panel/> }
        </aside>
    }
}

/// The class that marks the button or a row while an override is in force.
fn highlight_class(is_overridden: bool) -> Classes {
    if is_overridden {
        classes!("milieu-active")
    } else {
        Classes::new()
    }
}

/// Moves the focus to `element`, if the element is on the page.
fn focus(element: &NodeRef) {
    if let Some(element) = element.cast::<HtmlElement>() {
        _ = element.focus();
    }
}
