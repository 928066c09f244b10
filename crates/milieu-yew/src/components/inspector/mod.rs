//! A panel that shows every value and source, and overrides values for this tab.

mod tables;

use milieu::Error;
use milieu_sources::inspector::{
    button_label, choices, clear_overrides, override_count, report, style, watch_scopes,
};
use send_wrapper::SendWrapper;
use web_sys::{HtmlElement, HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

use crate::hooks::use_select;
use crate::{use_env_select, use_environment};

/// A button that opens a panel listing each value with its source and what it hides, and each
/// source's status and last error. It needs the `inspector` feature.
///
/// The panel can search, reload, and override a value for this tab. Put it outside the gate, so
/// that it can also explain a failed load.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn App() -> Html {
///     provide_environment(Setup::new, html! { <><EnvironmentGate>{"Ready"}</EnvironmentGate><EnvironmentInspector/></> })
/// }
/// ```
#[component]
pub fn EnvironmentInspector() -> Html {
    let (is_open, button, overrides) = (
        use_state_eq(|| false),
        use_node_ref(),
        use_env_select(override_count),
    );
    use_effect_with((), |()| style());
    let (opener, closer, focused) = (is_open.clone(), is_open.setter(), button.clone());
    let close_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            closer.set(false);
            focus(&focused);
        }
    };
    html! {
        <aside class="milieu-inspector" aria-label="Environment inspector" onkeydown={close_on_escape}>
            <button
                type="button"
                ref={button}
                class={classes!((overrides != 0).then_some("milieu-active"))}
                aria-expanded={is_open.to_string()}
                onclick={move |_| opener.set(!*opener)}
            >
                {button_label(overrides)}
            </button>
            if *is_open { <Panel/> }
        </aside>
    }
}

fn focus(element: &NodeRef) {
    element.cast::<HtmlElement>().map(|element| element.focus());
}

#[component]
fn Panel() -> Html {
    let (environments, render, search_field) = (
        choices(&use_environment()),
        use_force_update(),
        use_node_ref(),
    );
    let (search, choice, problem) = (
        use_state(String::new),
        use_state(|| 0_usize),
        use_state(|| None::<Error>),
    );
    use_effect_with(search_field.clone(), |search_field| {
        focus(search_field);
        let render = SendWrapper::new(render);
        let watch = watch_scopes(move || render.force_update());
        move || drop(watch)
    });
    let (environment, wanted) = (
        environments
            .get(*choice)
            .unwrap_or(&environments[0])
            .1
            .clone(),
        String::clone(&search),
    );
    let report = use_select(
        environment.clone(),
        Box::new(move |snapshot| report(snapshot, &wanted)),
    );

    let options = environments
        .iter()
        .enumerate()
        .map(|(index, (name, _))| html! { <option selected={index == *choice}>{name}</option> });
    let options = (environments.len() > 1).then(|| options.collect::<Html>());
    let choose = move |event: Event| {
        choice.set(
            event
                .target_unchecked_into::<HtmlSelectElement>()
                .selected_index()
                .max(0) as usize,
        )
    };
    let on_search = move |event: InputEvent| {
        search.set(event.target_unchecked_into::<HtmlInputElement>().value())
    };
    let reload = move |_| {
        environments
            .iter()
            .for_each(|(_, each)| each.loader().reload_all())
    };
    let message = problem.as_ref().map(ToString::to_string);
    let done = Callback::from(move |outcome: Result<(), Error>| problem.set(outcome.err()));
    html! {
        <section>
            <div class="milieu-tools">
                <input type="search" ref={search_field} aria-label="Search the environment" placeholder="Search" oninput={on_search}/>
                if let Some(options) = options { <select aria-label="Environment to show" onchange={choose}>{options}</select> }
                <button type="button" onclick={reload}>{"Reload"}</button>
                <button type="button" onclick={done.reform(|_| clear_overrides())}>{"Clear overrides"}</button>
            </div>
            <p role="status" class="milieu-problem">{message}</p>
            {tables::values(&environment, &report, &done)}
            <tables::NewOverride {environment} {done}/>
            {tables::sources(&report)}
        </section>
    }
}
