//! The inspector's tables of values and of sources.

use milieu::{Environment, Error, Path, SourceStatus};
use milieu_sources::inspector::{Report, Row, remove_override, set_override, status_label};
use web_sys::HtmlInputElement;
use yew::prelude::*;

type Done = Callback<Result<(), Error>>;

pub(super) fn values(environment: &Environment, report: &Report, done: &Done) -> Html {
    // Keyed by path, so that the focus stays where it is.
    let row = |row: &Row| html! { <ValueRow key={row.path.to_string()} row={row.clone()} environment={environment.clone()} {done}/> };
    html! {
        <>
            <table>
                <caption>{"Values"}</caption>
                <thead><tr><th>{"Path"}</th><th>{"Value"}</th><th>{"Source"}</th></tr></thead>
                <tbody>{report.rows.iter().map(row).collect::<Html>()}</tbody>
            </table>
            if report.more != 0 { <p>{format!("Search to see the other {}.", report.more)}</p> }
        </>
    }
}

#[derive(Clone, PartialEq, Properties)]
struct ValueRowProps {
    row: Row,
    environment: Environment,
    done: Done,
}

#[component]
fn ValueRow(props: &ValueRowProps) -> Html {
    let (field, attempts) = (use_node_ref(), use_state(|| 0_u32));
    let (row, name) = (&props.row, props.row.path.to_string());
    // Not a controlled field, which would lose what is being typed at each render. After a refused override it is put back.
    use_effect_with(
        (field.clone(), row.text.clone(), row.switch, *attempts),
        |(field, text, switch, _)| {
            if let Some(field) = field.cast::<HtmlInputElement>() {
                field.set_value(text);
                field.set_checked(*switch == Some(true));
            }
        },
    );
    let (changed, undone, focused) = (props.clone(), props.clone(), field.clone());
    let change = move |event: Event| {
        let field: HtmlInputElement = event.target_unchecked_into();
        let typed = if changed.row.switch.is_some() {
            field.checked().to_string()
        } else {
            field.value()
        };
        changed.done.emit(set_override(
            &changed.environment,
            &changed.row.path,
            &typed,
        ));
        attempts.set(attempts.wrapping_add(1));
    };
    let undo = move |_| {
        super::focus(&focused);
        undone
            .done
            .emit(remove_override(&undone.environment, &undone.row.path));
    };
    html! {
        <tr class={classes!(row.is_overridden.then_some("milieu-active"))}>
            <th scope="row">{&name}</th>
            <td><input ref={field} aria-label={name.clone()} type={if row.switch.is_some() { "checkbox" } else { "text" }} onchange={change}/></td>
            <td>
                {&row.source}
                <button type="button" hidden={!row.is_overridden} aria-label={format!("Undo the override of {name}")} onclick={undo}>{"Undo"}</button>
                {row.hides.iter().map(|hidden| html! { <small>{format!("hides {hidden}")}</small> }).collect::<Html>()}
            </td>
        </tr>
    }
}

#[derive(Clone, PartialEq, Properties)]
pub(super) struct NewOverrideProps {
    pub environment: Environment,
    pub done: Done,
}

#[component]
pub(super) fn NewOverride(props: &NewOverrideProps) -> Html {
    let fields = [use_node_ref(), use_node_ref()];
    let (NewOverrideProps { environment, done }, [path, value]) = (props.clone(), fields.clone());
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        let [path, value] = fields.each_ref().map(|field| {
            field
                .cast::<HtmlInputElement>()
                .map(|field| field.value())
                .unwrap_or_default()
        });
        done.emit(
            path.trim()
                .parse::<Path>()
                .and_then(|path| set_override(&environment, &path, &value)),
        );
    };
    html! {
        <form class="milieu-tools" onsubmit={add}>
            <input ref={path} aria-label="Path to override" placeholder="another.path"/>
            <input ref={value} aria-label="Its value" placeholder="value"/>
            <button>{"Override"}</button>
        </form>
    }
}

pub(super) fn sources(report: &Report) -> Html {
    let row = |source: &SourceStatus| {
        html! {
            <tr>
                <th scope="row">{source.id()}</th>
                <td>{status_label(source)}</td>
                <td class="milieu-problem">{source.error().map(ToString::to_string)}</td>
            </tr>
        }
    };
    html! {
        <table>
            <caption>{"Sources, lowest first"}</caption>
            <thead><tr><th>{"Source"}</th><th>{"Status"}</th><th>{"Last error"}</th></tr></thead>
            <tbody>{report.sources.iter().map(row).collect::<Html>()}</tbody>
        </table>
    }
}
