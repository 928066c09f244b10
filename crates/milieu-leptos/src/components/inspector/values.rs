//! The inspector's table of values.

use leptos::html;
use leptos::prelude::*;
use milieu::{Environment, Error, Path};
use milieu_sources::inspector::{Report, Row, remove_override, set_override};

pub(super) fn table(
    environment: Environment,
    report: Signal<Report>,
    problem: RwSignal<Option<Error>>,
) -> impl IntoView {
    let environment = StoredValue::new(environment);
    let paths = move || {
        report
            .read()
            .rows
            .iter()
            .map(|row| row.path.clone())
            .collect::<Vec<Path>>()
    };
    // Rows are keyed by path and updated in place, so that the focus stays where it is.
    let row = move |path: Path| {
        let row = Memo::new(move |last: Option<&Option<Row>>| {
            report
                .read()
                .rows
                .iter()
                .find(|row| row.path == path)
                .cloned()
                .or_else(|| last?.clone())
        });
        row_view(
            environment,
            Signal::derive(move || row.get().unwrap_or_default()),
            problem,
        )
    };
    let (new_path, new_value) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let add = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let path = new_path.get().trim().parse::<Path>();
        problem.set(
            path.and_then(|path| set_override(&environment.get_value(), &path, &new_value.get()))
                .err(),
        );
    };
    view! {
        <table>
            <caption>"Values"</caption>
            <thead><tr><th>"Path"</th><th>"Value"</th><th>"Source"</th></tr></thead>
            <tbody><For each=paths key=Path::clone children=row/></tbody>
        </table>
        {move || Some(report.read().more).filter(|more| *more != 0).map(|more| view! { <p>{format!("Search to see the other {more}.")}</p> })}
        <form class="milieu-tools" on:submit=add>
            <input aria-label="Path to override" placeholder="another.path" bind:value=new_path/>
            <input aria-label="Its value" placeholder="value" bind:value=new_value/>
            <button>"Override"</button>
        </form>
    }
}

fn row_view(
    environment: StoredValue<Environment>,
    row: Signal<Row>,
    problem: RwSignal<Option<Error>>,
) -> impl IntoView {
    let path = StoredValue::new(row.get_untracked().path);
    let name = path.get_value().to_string();
    let field = NodeRef::<html::Input>::new();
    let is_switch = move || row.read().switch.is_some();
    let change = move |_| {
        let Some(field) = field.get() else { return };
        let typed = if is_switch() {
            field.checked().to_string()
        } else {
            field.value()
        };
        problem.set(set_override(&environment.get_value(), &path.get_value(), &typed).err());
        // If the override was refused, the row is as it was and nothing else would put the field back.
        field.set_value(&row.read().text);
        field.set_checked(row.read().switch == Some(true));
    };
    let undo = move |_| {
        field.get().map(|field| field.focus());
        problem.set(remove_override(&environment.get_value(), &path.get_value()).err());
    };
    view! {
        <tr class:milieu-active=move || row.read().is_overridden>
            <th scope="row">{name.clone()}</th>
            <td>
                <input
                    node_ref=field
                    aria-label=name.clone()
                    type=move || if is_switch() { "checkbox" } else { "text" }
                    prop:value=move || row.get().text
                    prop:checked=move || row.read().switch == Some(true)
                    on:change=change
                />
            </td>
            <td>
                {move || row.get().source}
                <button type="button" hidden=move || !row.read().is_overridden aria-label=format!("Undo the override of {name}") on:click=undo>"Undo"</button>
                {move || row.get().hides.into_iter().map(|hidden| view! { <small>{format!("hides {hidden}")}</small> }).collect_view()}
            </td>
        </tr>
    }
}
