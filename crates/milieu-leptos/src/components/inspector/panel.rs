//! The inspector's open panel: a toolbar above the tables of values and sources.

use leptos::html;
use leptos::prelude::*;
use milieu::{Environment, Error};
use milieu_sources::inspector::{
    Report, ScopeChoice, clear_overrides, scope_choices, watch_scopes,
};

use super::{sources, values};
use crate::bridge::select;
use crate::context::use_environment;

/// The environments that the panel can show: the app's, then each scope's.
type Choices = Signal<Vec<ScopeChoice>>;

#[component]
pub(super) fn Panel() -> impl IntoView {
    let choices = use_choices();
    let chosen_index = RwSignal::new(0_usize);
    let environment = Memo::new(move |_| chosen_environment(choices, chosen_index));
    let search = RwSignal::new(String::new());
    // The error of the latest change to the overrides.
    let problem = RwSignal::new(None::<Error>);

    let search_field = NodeRef::<html::Input>::new();
    Effect::new(move || {
        if let Some(field) = search_field.get() {
            _ = field.focus();
        }
    });

    let reload = move |_| {
        for choice in choices.get() {
            choice.environment.loader().reload_all();
        }
    };
    let clear = move |_| problem.set(clear_overrides().err());
    view! {
        <section>
            <div class="milieu-tools">
                <input
                    type="search"
                    node_ref=search_field
                    aria-label="Search the environment"
                    placeholder="Search"
                    bind:value=search
                />
                {move || environment_menu(choices, chosen_index)}
                <button type="button" on:click=reload>"Reload"</button>
                <button type="button" on:click=clear>"Clear overrides"</button>
            </div>
            <p role="status" class="milieu-problem">
                {move || problem.get().map(|problem| problem.to_string())}
            </p>
            {move || tables(environment.get(), search, problem)}
        </section>
    }
}

/// The panel's choices, which change as scopes mount and unmount.
fn use_choices() -> Choices {
    let own_environment = use_environment();
    let scopes_changed = ArcTrigger::new();
    let watch = watch_scopes({
        let scopes_changed = scopes_changed.clone();
        move || scopes_changed.notify()
    });
    // The current owner keeps the watch alive until the panel closes.
    StoredValue::new(watch);
    Signal::derive(move || {
        scopes_changed.track();
        scope_choices(&own_environment)
    })
}

/// The chosen environment, or the app's if the chosen scope has been unmounted.
fn chosen_environment(choices: Choices, chosen_index: RwSignal<usize>) -> Environment {
    choices.with(|choices| {
        let choice = choices.get(chosen_index.get()).unwrap_or(&choices[0]);
        choice.environment.clone()
    })
}

/// The menu of environments, or `None` if there is only one to choose from.
fn environment_menu(choices: Choices, chosen_index: RwSignal<usize>) -> Option<impl IntoView> {
    let choices = choices.get();
    if choices.len() <= 1 {
        return None;
    }
    let mut options = Vec::new();
    for (index, choice) in choices.into_iter().enumerate() {
        let is_chosen = index == chosen_index.get_untracked();
        options.push(view! { <option value=index selected=is_chosen>{choice.label}</option> });
    }
    let choose = move |event| chosen_index.set(event_target_value(&event).parse().unwrap_or(0));
    Some(view! { <select aria-label="Environment to show" on:change=choose>{options}</select> })
}

/// The values of `environment` that match the search, and all its sources.
fn tables(
    environment: Environment,
    search: RwSignal<String>,
    problem: RwSignal<Option<Error>>,
) -> impl IntoView {
    let report = select(
        environment.clone(),
        Box::new(move |snapshot| Report::new(snapshot, &search.read())),
    );
    (
        values::table(environment, report, problem),
        sources::table(report),
    )
}
