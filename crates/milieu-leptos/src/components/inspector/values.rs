//! The inspector's table of values, in which each value can be overridden.

use leptos::either::Either;
use leptos::ev::SubmitEvent;
use leptos::html;
use leptos::prelude::*;
use milieu::{Environment, Error, Path};
use milieu_sources::inspector::{Report, Row, copy_to_clipboard, remove_override, set_override};

/// The table, and below it the form for a new override. `problem` gets the error of each change.
pub(super) fn table(
    environment: Environment,
    report: Signal<Report>,
    problem: RwSignal<Option<Error>>,
) -> impl IntoView {
    let environment = StoredValue::new(environment);
    let paths = move || -> Vec<Path> {
        let report = report.read();
        report.rows.iter().map(|row| row.path.clone()).collect()
    };
    // Rows are keyed by path and updated in place, so that an edited field keeps the focus.
    let row = move |path: Path| row_view(environment, follow_row(report, path), problem);
    view! {
        <table>
            <caption>"Values"</caption>
            <thead><tr><th>"Path"</th><th>"Value"</th><th>"Source"</th></tr></thead>
            <tbody><For each=paths key=Path::clone children=row/></tbody>
        </table>
        {move || omitted_rows_note(report.read().more)}
        {new_override_form(environment, problem)}
    }
}

/// The report's row for `path`. Once the path has left the report, the signal keeps the last row.
fn follow_row(report: Signal<Report>, path: Path) -> Signal<Row> {
    let row = Memo::new(move |previous: Option<&Row>| {
        let report = report.read();
        let current = report.rows.iter().find(|row| row.path == path);
        current.or(previous).cloned().unwrap_or_default()
    });
    row.into()
}

/// Says how many matching values the table leaves out, if any.
fn omitted_rows_note(count: usize) -> Option<impl IntoView> {
    if count == 0 {
        return None;
    }
    Some(view! { <p>{format!("Search to see the other {count}.")}</p> })
}

/// The form that overrides any path, even one that has no row.
fn new_override_form(
    environment: StoredValue<Environment>,
    problem: RwSignal<Option<Error>>,
) -> impl IntoView {
    let typed_path = RwSignal::new(String::new());
    let typed_value = RwSignal::new(String::new());
    let add_override = move || {
        let path: Path = typed_path.get().trim().parse()?;
        set_override(&environment.get_value(), &path, &typed_value.get())
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        problem.set(add_override().err());
    };
    view! {
        <form class="milieu-tools" on:submit=submit>
            <input aria-label="Path to override" placeholder="another.path" bind:value=typed_path/>
            <input aria-label="Its value" placeholder="value" bind:value=typed_value/>
            <button>"Override"</button>
        </form>
    }
}

/// One value: its path and doc comment, a control that overrides the value, and its source.
fn row_view(
    environment: StoredValue<Environment>,
    row: Signal<Row>,
    problem: RwSignal<Option<Error>>,
) -> impl IntoView {
    let path = StoredValue::new(row.get_untracked().path);
    let name = path.get_value().to_string();
    let on_change = move |typed: String| {
        problem.set(set_override(&environment.get_value(), &path.get_value(), &typed).err());
    };
    let field = NodeRef::<html::Input>::new();
    let menu = NodeRef::<html::Select>::new();
    let control = if row.read_untracked().choices.is_empty() {
        Either::Left(field_view(field, row, on_change))
    } else {
        Either::Right(menu_view(menu, row, on_change))
    };
    let undo = move |_| {
        // The Undo button is about to be hidden, so the focus moves to the control.
        if let Some(field) = field.get() {
            _ = field.focus();
        } else if let Some(menu) = menu.get() {
            _ = menu.focus();
        }
        problem.set(remove_override(&environment.get_value(), &path.get_value()).err());
    };
    view! {
        <tr class:milieu-active=move || row.read().is_overridden>
            <th scope="row">
                {name.clone()}
                <small>{move || row.get().doc}</small>
                <small class="milieu-remark">{move || row.get().remark}</small>
            </th>
            <td>{control}</td>
            <td>
                {move || row.get().source}
                <button
                    type="button"
                    hidden=move || !row.read().is_overridden
                    aria-label=format!("Undo the override of {name}")
                    on:click=undo
                >
                    "Undo"
                </button>
                {move || row.get().hides.into_iter().map(hidden_value_note).collect_view()}
                {row.get_untracked().variable.map(|name| variable_button(name, problem))}
            </td>
        </tr>
    }
}

/// A text field, or a checkbox for a boolean.
fn field_view(
    field: NodeRef<html::Input>,
    row: Signal<Row>,
    on_change: impl Fn(String) + 'static,
) -> impl IntoView {
    let is_switch = move || row.read().switch.is_some();
    let change = move |_| {
        let Some(field) = field.get() else { return };
        if is_switch() {
            on_change(field.checked().to_string());
        } else {
            on_change(field.value());
        }
        // A refused override leaves the row unchanged, so no signal would reset the field.
        field.set_value(&row.read().text);
        field.set_checked(row.read().switch == Some(true));
    };
    view! {
        <input
            node_ref=field
            aria-label=row.read_untracked().path.to_string()
            type=move || if is_switch() { "checkbox" } else { "text" }
            prop:value=move || row.get().text
            prop:checked=move || row.read().switch == Some(true)
            on:change=change
        />
    }
}

/// A list of an enum's words.
fn menu_view(
    menu: NodeRef<html::Select>,
    row: Signal<Row>,
    on_change: impl Fn(String) + 'static,
) -> impl IntoView {
    let change = move |_| {
        let Some(menu) = menu.get() else { return };
        on_change(menu.value());
        // A refused override leaves the row unchanged, so no signal would reset the list.
        menu.set_value(&row.read().text);
    };
    let options = move || {
        let Row { choices, text, .. } = row.get();
        let option = |choice: String| {
            let is_selected = choice == text;
            view! { <option prop:selected=is_selected>{choice}</option> }
        };
        choices.into_iter().map(option).collect_view()
    };
    view! {
        <select node_ref=menu aria-label=row.read_untracked().path.to_string() on:change=change>
            {options}
        </select>
    }
}

/// The name of a value's environment variable, which a click copies.
fn variable_button(name: String, problem: RwSignal<Option<Error>>) -> impl IntoView {
    let label = format!("Copy {name}");
    let text = name.clone();
    let copy = move |_| problem.set(copy_to_clipboard(&name).err());
    view! { <small><button type="button" title=label.clone() aria-label=label on:click=copy>{text}</button></small> }
}

/// Names a value of a lower layer that the row's value hides.
fn hidden_value_note(hidden: String) -> impl IntoView {
    view! { <small>{format!("hides {hidden}")}</small> }
}
