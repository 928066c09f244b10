//! The inspector's table of values, in which each value can be overridden.

use dioxus::core::needs_update;
use dioxus::prelude::*;
use milieu::{Environment, Error, Path};
use milieu_sources::inspector::{Report, Row, copy_to_clipboard, remove_override, set_override};

use super::{ElementHandle, use_element};

/// Gets the outcome of each change to the overrides, so that the panel can show an error.
type OnOutcome = Callback<Result<(), Error>>;

pub(super) fn table(environment: &Environment, report: &Report, on_outcome: OnOutcome) -> Element {
    rsx! {
        table {
            caption { "Values" }
            thead { tr { th { "Path" } th { "Value" } th { "Source" } } }
            tbody {
                // Rows are keyed by path, so that an edited field keeps the focus.
                for row in &report.rows {
                    ValueRow {
                        key: "{row.path}",
                        row: row.clone(),
                        environment: environment.clone(),
                        on_outcome,
                    }
                }
            }
        }
        if report.more != 0 {
            p { "Search to see the other {report.more}." }
        }
    }
}

/// One value: its path and doc comment, a control that overrides the value, and its source.
#[component]
fn ValueRow(row: Row, environment: Environment, on_outcome: OnOutcome) -> Element {
    let field = use_element();
    let change = {
        let environment = environment.clone();
        let path = row.path.clone();
        use_callback(move |event: FormEvent| {
            on_outcome(set_override(&environment, &path, &event.value()));
            // A render fills the control again, so a refused value does not stay in it.
            needs_update();
        })
    };
    let undo = {
        let path = row.path.clone();
        move |_| {
            // The Undo button is about to be hidden, so the focus moves to the field.
            field.focus();
            on_outcome(remove_override(&environment, &path));
        }
    };
    rsx! {
        tr { class: if row.is_overridden { "milieu-active" },
            th { scope: "row",
                "{row.path}"
                small { "{row.doc}" }
                small { class: "milieu-remark", {row.remark.clone()} }
            }
            td { {control(&row, field, change)} }
            td {
                "{row.source}"
                button {
                    r#type: "button",
                    hidden: !row.is_overridden,
                    aria_label: "Undo the override of {row.path}",
                    onclick: undo,
                    "Undo"
                }
                for hidden in &row.hides {
                    small { "hides {hidden}" }
                }
                {row.variable.clone().map(|name| variable_button(name, on_outcome))}
            }
        }
    }
}

/// A list for an enum, a checkbox for a boolean, and a text field for any other value.
fn control(row: &Row, mut field: ElementHandle, onchange: Callback<FormEvent>) -> Element {
    let onmounted = move |event| field.mounted(&event);
    if !row.choices.is_empty() {
        return rsx! {
            select { aria_label: "{row.path}", onmounted, onchange,
                if !row.choices.contains(&row.text) {
                    option { hidden: true, selected: true }
                }
                for choice in &row.choices {
                    option { selected: *choice == row.text, "{choice}" }
                }
            }
        };
    }
    let Some(is_on) = row.switch else {
        return rsx! {
            input { r#type: "text", aria_label: "{row.path}", value: "{row.text}", onmounted, onchange }
        };
    };
    // Volatile, so that each render sets it, as Dioxus does with `value` and `selected`.
    let checked = vec![Attribute::new("checked", is_on, None, true)];
    rsx! { input { r#type: "checkbox", aria_label: "{row.path}", onmounted, onchange, ..checked } }
}

/// The name of a value's environment variable, which a click copies.
fn variable_button(name: String, on_outcome: OnOutcome) -> Element {
    rsx! {
        small {
            button {
                r#type: "button",
                title: "Copy {name}",
                aria_label: "Copy {name}",
                onclick: move |_| on_outcome(copy_to_clipboard(&name)),
                "{name}"
            }
        }
    }
}

/// The form that overrides any path, even one that has no row.
#[component]
pub(super) fn NewOverrideForm(environment: Environment, on_outcome: OnOutcome) -> Element {
    let mut path = use_signal(String::new);
    let mut value = use_signal(String::new);
    let submit = move |event: FormEvent| {
        event.prevent_default();
        on_outcome(add_override(&environment, &path.read(), &value.read()));
    };
    rsx! {
        form { class: "milieu-tools", onsubmit: submit,
            input {
                aria_label: "Path to override",
                placeholder: "another.path",
                oninput: move |event| path.set(event.value()),
            }
            input {
                aria_label: "Its value",
                placeholder: "value",
                oninput: move |event| value.set(event.value()),
            }
            button { "Override" }
        }
    }
}

fn add_override(environment: &Environment, path: &str, value: &str) -> Result<(), Error> {
    let path: Path = path.trim().parse()?;
    set_override(environment, &path, value)
}
