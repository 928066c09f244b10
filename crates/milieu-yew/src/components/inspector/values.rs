//! The inspector's table of values, in which each value can be overridden.

use milieu::{Environment, Error, Path};
use milieu_sources::inspector::{Report, Row, copy_to_clipboard, remove_override, set_override};
use web_sys::wasm_bindgen::JsCast;
use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

use super::{focus, highlight_class};

/// Gets the outcome of each change to the overrides, so that the panel can show an error.
type OnOutcome = Callback<Result<(), Error>>;

pub(super) fn table(environment: &Environment, report: &Report, on_outcome: &OnOutcome) -> Html {
    // Rows are keyed by path, so that an edited field keeps the focus.
    let row_view = |row: &Row| {
        html! {
            <ValueRow
                key={row.path.to_string()}
                row={row.clone()}
                environment={environment.clone()}
                {on_outcome}
            />
        }
    };
    html! {
        <>
            <table>
                <caption>{"Values"}</caption>
                <thead><tr><th>{"Path"}</th><th>{"Value"}</th><th>{"Source"}</th></tr></thead>
                <tbody>{report.rows.iter().map(row_view).collect::<Html>()}</tbody>
            </table>
            if report.more != 0 {
                <p>{format!("Search to see the other {}.", report.more)}</p>
            }
        </>
    }
}

#[derive(Clone, PartialEq, Properties)]
struct ValueRowProps {
    row: Row,
    environment: Environment,
    on_outcome: OnOutcome,
}

impl ValueRowProps {
    /// Overrides the row's value with the content of the control that `event` comes from.
    fn override_from(&self, event: &Event) {
        let typed = if !self.row.choices.is_empty() {
            event.target_unchecked_into::<HtmlSelectElement>().value()
        } else if self.row.switch.is_some() {
            let checkbox: HtmlInputElement = event.target_unchecked_into();
            checkbox.checked().to_string()
        } else {
            event.target_unchecked_into::<HtmlInputElement>().value()
        };
        let outcome = set_override(&self.environment, &self.row.path, &typed);
        self.on_outcome.emit(outcome);
    }

    fn undo_override(&self) {
        let outcome = remove_override(&self.environment, &self.row.path);
        self.on_outcome.emit(outcome);
    }
}

/// One value: its path and doc comment, a control that overrides the value, and its source.
#[component]
fn ValueRow(props: &ValueRowProps) -> Html {
    let row = &props.row;
    let edit_count = use_state(|| 0_u32);
    let field = use_uncontrolled_field(FieldContent {
        text: row.text.clone(),
        switch: row.switch,
        edit_count: *edit_count,
    });

    let change = {
        let props = props.clone();
        move |event: Event| {
            props.override_from(&event);
            edit_count.set(edit_count.wrapping_add(1));
        }
    };
    let undo = {
        let props = props.clone();
        let field = field.clone();
        move |_| {
            // The Undo button is about to be hidden, so the focus moves to the field.
            focus(&field);
            props.undo_override();
        }
    };
    let name = row.path.to_string();
    let control = if row.choices.is_empty() {
        let kind = if row.switch.is_some() {
            "checkbox"
        } else {
            "text"
        };
        html! { <input ref={field} aria-label={name.clone()} type={kind} onchange={change}/> }
    } else {
        let options: Html = row
            .choices
            .iter()
            .map(|it| html! { <option>{it}</option> })
            .collect();
        html! { <select ref={field} aria-label={name.clone()} onchange={change}>{options}</select> }
    };
    html! {
        <tr class={highlight_class(row.is_overridden)}>
            <th scope="row">
                {&name}
                <small>{&row.doc}</small>
                <small class="milieu-remark">{row.remark.clone()}</small>
            </th>
            <td>{control}</td>
            <td>
                {&row.source}
                <button
                    type="button"
                    hidden={!row.is_overridden}
                    aria-label={format!("Undo the override of {name}")}
                    onclick={undo}
                >
                    {"Undo"}
                </button>
                {row.hides.iter().map(|hidden| hidden_value_note(hidden)).collect::<Html>()}
                {row.variable.clone().map(|name| variable_button(name, &props.on_outcome))}
            </td>
        </tr>
    }
}

/// The name of a value's environment variable, which a click copies.
fn variable_button(name: String, on_outcome: &OnOutcome) -> Html {
    let label = format!("Copy {name}");
    let text = name.clone();
    let onclick = on_outcome.reform(move |_: MouseEvent| copy_to_clipboard(&name));
    html! {
        <small><button type="button" title={label.clone()} aria-label={label} {onclick}>{text}</button></small>
    }
}

/// Names a value of a lower layer that the row's value hides.
fn hidden_value_note(hidden: &str) -> Html {
    html! { <small>{format!("hides {hidden}")}</small> }
}

/// The content that a row's input field should show.
#[derive(PartialEq)]
struct FieldContent {
    text: String,
    /// The state of the checkbox, if the value is a boolean.
    switch: Option<bool>,
    /// Changes with each edit, so that the field is reset even after a refused override.
    edit_count: u32,
}

/// A reference for an input field or a list, which is filled whenever `content` changes. A controlled field
/// would lose the text that is being typed at each render.
#[hook]
fn use_uncontrolled_field(content: FieldContent) -> NodeRef {
    let field = use_node_ref();
    use_effect_with((field.clone(), content), |(field, content)| {
        let element = field.get();
        if let Some(field) = element
            .as_ref()
            .and_then(|it| it.dyn_ref::<HtmlInputElement>())
        {
            field.set_value(&content.text);
            field.set_checked(content.switch == Some(true));
        } else if let Some(menu) = field.cast::<HtmlSelectElement>() {
            menu.set_value(&content.text);
        }
    });
    field
}

#[derive(Clone, PartialEq, Properties)]
pub(super) struct NewOverrideFormProps {
    pub environment: Environment,
    pub on_outcome: OnOutcome,
}

/// The form that overrides any path, even one that has no row.
#[component]
pub(super) fn NewOverrideForm(props: &NewOverrideFormProps) -> Html {
    let path_field = use_node_ref();
    let value_field = use_node_ref();
    let submit = {
        let props = props.clone();
        let path_field = path_field.clone();
        let value_field = value_field.clone();
        move |event: SubmitEvent| {
            event.prevent_default();
            let outcome = add_override(&props.environment, &path_field, &value_field);
            props.on_outcome.emit(outcome);
        }
    };
    html! {
        <form class="milieu-tools" onsubmit={submit}>
            <input ref={path_field} aria-label="Path to override" placeholder="another.path"/>
            <input ref={value_field} aria-label="Its value" placeholder="value"/>
            <button>{"Override"}</button>
        </form>
    }
}

/// Sets the override that has been typed into the form's two fields.
fn add_override(
    environment: &Environment,
    path_field: &NodeRef,
    value_field: &NodeRef,
) -> Result<(), Error> {
    let path: Path = typed_text(path_field).trim().parse()?;
    set_override(environment, &path, &typed_text(value_field))
}

fn typed_text(field: &NodeRef) -> String {
    match field.cast::<HtmlInputElement>() {
        Some(field) => field.value(),
        None => String::new(),
    }
}
