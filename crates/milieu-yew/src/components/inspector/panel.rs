//! The inspector's open panel: a toolbar above the tables of values and sources.

use milieu::Error;
use milieu_sources::inspector::{
    Report, ScopeChoice, clear_overrides, scope_choices, watch_scopes,
};
use send_wrapper::SendWrapper;
use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

use super::values::NewOverrideForm;
use super::{focus, sources, values};
use crate::bridge::use_select;
use crate::context::use_environment;

#[component]
pub(super) fn Panel() -> Html {
    let search_field = use_node_ref();
    use_effect_with(search_field.clone(), focus);
    let choices = use_choices();
    let chosen_index = use_state(|| 0_usize);
    let search = use_state(String::new);
    // The error of the latest change to the overrides.
    let problem = use_state(|| None::<Error>);

    // If the chosen scope has been unmounted, the panel shows the app's environment.
    let choice = choices.get(*chosen_index).unwrap_or(&choices[0]);
    let environment = choice.environment.clone();
    let search_text = String::clone(&search);
    let report = use_select(
        environment.clone(),
        Box::new(move |snapshot| Report::new(snapshot, &search_text)),
    );

    let menu = environment_menu(&choices, chosen_index);
    let on_search = move |event: InputEvent| {
        let field: HtmlInputElement = event.target_unchecked_into();
        search.set(field.value());
    };
    let reload = move |_| {
        for choice in &choices {
            choice.environment.loader().reload_all();
        }
    };
    let message = problem.as_ref().map(ToString::to_string);
    let on_outcome = Callback::from(move |outcome: Result<(), Error>| problem.set(outcome.err()));
    let clear = on_outcome.reform(|_: MouseEvent| clear_overrides());
    html! {
        <section>
            <div class="milieu-tools">
                <input
                    type="search"
                    ref={search_field}
                    aria-label="Search the environment"
                    placeholder="Search"
                    oninput={on_search}
                />
                {menu}
                <button type="button" onclick={reload}>{"Reload"}</button>
                <button type="button" onclick={clear}>{"Clear overrides"}</button>
            </div>
            <p role="status" class="milieu-problem">{message}</p>
            {values::table(&environment, &report, &on_outcome)}
            <NewOverrideForm {environment} {on_outcome}/>
            {sources::table(&report)}
        </section>
    }
}

/// The environments that the panel can show: the app's, then each scope's.
/// The component renders again when a scope mounts or unmounts.
#[hook]
fn use_choices() -> Vec<ScopeChoice> {
    let own_environment = use_environment();
    let render = use_force_update();
    use_effect_with((), |()| {
        let render = SendWrapper::new(render);
        let watch = watch_scopes(move || render.force_update());
        move || drop(watch)
    });
    scope_choices(&own_environment)
}

/// The menu of environments, or nothing if there is only one to choose from.
fn environment_menu(choices: &[ScopeChoice], chosen_index: UseStateHandle<usize>) -> Html {
    if choices.len() <= 1 {
        return Html::default();
    }
    let mut options = Vec::new();
    for (index, choice) in choices.iter().enumerate() {
        options.push(html! { <option selected={index == *chosen_index}>{&choice.label}</option> });
    }
    let choose = move |event: Event| {
        let menu: HtmlSelectElement = event.target_unchecked_into();
        // The index is -1 if no option is selected.
        chosen_index.set(usize::try_from(menu.selected_index()).unwrap_or(0));
    };
    html! { <select aria-label="Environment to show" onchange={choose}>{options}</select> }
}
