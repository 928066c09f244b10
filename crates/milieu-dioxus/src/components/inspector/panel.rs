//! The inspector's open panel: a toolbar above the tables of values and sources.

use std::rc::Rc;

use dioxus::core::schedule_update;
use dioxus::prelude::*;
use milieu::Error;
use milieu_sources::inspector::{
    Report, ScopeChoice, clear_overrides, scope_choices, watch_scopes,
};

use super::values::NewOverrideForm;
use super::{sources, values};
use crate::bridge::use_select;
use crate::context::use_environment;

#[component]
pub(super) fn Panel() -> Element {
    let choices = use_choices();
    let chosen_index = use_signal(|| 0_usize);
    let mut search = use_signal(String::new);
    // The error of the latest change to the overrides.
    let mut problem = use_signal(|| None::<Error>);
    let on_outcome = use_callback(move |outcome: Result<(), Error>| problem.set(outcome.err()));

    // If the chosen scope has been unmounted, the panel shows the app's environment.
    let choice = choices.get(chosen_index()).unwrap_or(&choices[0]);
    let environment = choice.environment.clone();
    let report = use_select(
        environment.clone(),
        Box::new(move |snapshot| Report::new(snapshot, &search.read())),
    );

    let menu = environment_menu(&choices, chosen_index);
    let reload = move |_| {
        for choice in &choices {
            choice.environment.loader().reload_all();
        }
    };
    rsx! {
        section {
            div { class: "milieu-tools",
                input {
                    r#type: "search",
                    aria_label: "Search the environment",
                    placeholder: "Search",
                    onmounted: move |event| async move { _ = event.set_focus(true).await },
                    oninput: move |event| search.set(event.value()),
                }
                {menu}
                button { r#type: "button", onclick: reload, "Reload" }
                button {
                    r#type: "button",
                    onclick: move |_| on_outcome(clear_overrides()),
                    "Clear overrides"
                }
            }
            p { role: "status", class: "milieu-problem", {problem().map(|it| it.to_string())} }
            {values::table(&environment, &report.read(), on_outcome)}
            NewOverrideForm { environment, on_outcome }
            {sources::table(&report.read())}
        }
    }
}

/// The environments that the panel can show: the app's, then each scope's.
/// The component renders again when a scope mounts or unmounts.
fn use_choices() -> Vec<ScopeChoice> {
    use_hook(|| {
        let render = schedule_update();
        Rc::new(watch_scopes(move || render()))
    });
    scope_choices(&use_environment())
}

/// The menu of environments, or nothing if there is only one to choose from.
fn environment_menu(choices: &[ScopeChoice], mut chosen_index: Signal<usize>) -> Element {
    if choices.len() <= 1 {
        return VNode::empty();
    }
    rsx! {
        select {
            aria_label: "Environment to show",
            onchange: move |event| chosen_index.set(event.parsed().unwrap_or(0)),
            for (index, choice) in choices.iter().enumerate() {
                option { value: index, selected: index == chosen_index(), "{choice.label}" }
            }
        }
    }
}
