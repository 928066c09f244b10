//! A panel that shows every value and source, and overrides values for this tab.

mod sources;
mod values;

use leptos::ev::KeyboardEvent;
use leptos::html;
use leptos::prelude::*;
use milieu::Error;
use milieu_sources::inspector::{
    button_label, choices, clear_overrides, override_count, report, style, watch_scopes,
};

use crate::hooks::select;
use crate::use_environment;

/// A button that opens a panel listing each value with its source and what it hides, and each
/// source's status and last error. It needs the `inspector` feature.
///
/// The panel can search, reload, and override a value for this tab. Overrides lie above all
/// sources, outlast a reload, and are counted on the button. Put it outside the gate, so that it
/// can also explain a failed load.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn App() -> impl IntoView {
/// provide_environment(Setup::new());
/// view! { <EnvironmentGate>"Ready"</EnvironmentGate> <EnvironmentInspector/> }
/// # }
/// ```
#[component]
pub fn EnvironmentInspector() -> impl IntoView {
    let is_open = RwSignal::new(false);
    let overrides = select(use_environment(), Box::new(override_count));
    let button = NodeRef::<html::Button>::new();
    let close_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            is_open.set(false);
            button.get_untracked().map(|button| button.focus());
        }
    };
    Effect::new(style);
    view! {
        <aside class="milieu-inspector" aria-label="Environment inspector" on:keydown=close_on_escape>
            <button
                type="button"
                node_ref=button
                class:milieu-active=move || overrides.get() != 0
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
            >
                {move || button_label(overrides.get())}
            </button>
            {move || is_open.get().then(Panel)}
        </aside>
    }
}

#[component]
fn Panel() -> impl IntoView {
    let (own, scopes) = (use_environment(), ArcTrigger::new());
    let changed = scopes.clone();
    StoredValue::new(watch_scopes(move || changed.notify()));
    let (search, problem) = (RwSignal::new(String::new()), RwSignal::new(None::<Error>));
    let environments = Signal::derive(move || {
        scopes.track();
        choices(&own)
    });
    let choice = RwSignal::new(0_usize);
    let environment = Memo::new(move |_| {
        environments.with(|all| all.get(choice.get()).unwrap_or(&all[0]).1.clone())
    });
    let search_field = NodeRef::<html::Input>::new();
    Effect::new(move || _ = search_field.get().map(|field| field.focus()));

    let choices = move || {
        let option = |(index, name): (usize, String)| view! { <option value=index selected=index == choice.get_untracked()>{name}</option> };
        let options = environments
            .get()
            .into_iter()
            .map(|(name, _)| name)
            .enumerate()
            .map(option)
            .collect::<Vec<_>>();
        let choose = move |event| choice.set(event_target_value(&event).parse().unwrap_or(0));
        (options.len() > 1).then(|| view! { <select aria-label="Environment to show" on:change=choose>{options}</select> })
    };
    let tables = move || {
        let environment = environment.get();
        let report = select(
            environment.clone(),
            Box::new(move |snapshot| report(snapshot, &search.read())),
        );
        (
            values::table(environment, report, problem),
            sources::table(report),
        )
    };
    view! {
        <section>
            <div class="milieu-tools">
                <input type="search" node_ref=search_field aria-label="Search the environment" placeholder="Search" bind:value=search/>
                {choices}
                <button type="button" on:click=move |_| environments.get().iter().for_each(|(_, each)| each.loader().reload_all())>"Reload"</button>
                <button type="button" on:click=move |_| problem.set(clear_overrides().err())>"Clear overrides"</button>
            </div>
            <p role="status" class="milieu-problem">{move || problem.get().map(|problem| problem.to_string())}</p>
            {tables}
        </section>
    }
}
