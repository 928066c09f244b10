//! What the tests use to drive a fixture and to see inside it.

use js_sys::{Array, Reflect};
use leptos::prelude::*;
use milieu_leptos::prelude::*;
use milieu_leptos::{Document, Error};
use wasm_bindgen::prelude::*;

pub fn global(name: &str) -> Option<String> {
    Reflect::get(&window(), &name.into()).ok()?.as_string()
}

/// Adds to `window.notes`.
pub fn note(text: &str) {
    if let Ok(notes) = Reflect::get(&window(), &"notes".into()) {
        notes.unchecked_into::<Array>().push(&text.into());
    }
}

/// Makes `window[name](json)` call `action`, and return its error if there is one.
pub fn expose(name: &str, action: impl Fn(Document) -> Result<(), Error> + 'static) {
    let call = move |json: String| {
        Document::parse("the test's JSON", json.as_bytes())
            .and_then(&action)
            .err()
            .map(|error| error.to_string())
    };
    _ = Reflect::set(
        &window(),
        &name.into(),
        &Closure::<dyn Fn(String) -> Option<String>>::new(call).into_js_value(),
    );
}

/// Provides an environment that the test writes to with `window.merge(json)`.
pub fn provide(setup: Setup) -> Environment {
    let environment = provide_environment(setup);
    let handle = environment.clone();
    expose("merge", move |values| handle.merge(values.to_value()));
    environment
}

/// Shows a text value, or `none`.
#[component]
pub fn Shown(id: &'static str, path: &'static str) -> impl IntoView {
    view! { <p id=id>{use_env_value_or::<String>(path, "none".into())}</p> }
}

/// Notes that it has been built, and shows its name.
#[component]
pub fn Built(name: &'static str) -> impl IntoView {
    note(name);
    view! { <p>{name}</p> }
}

/// A button that mounts and unmounts its children.
#[component]
pub fn Toggle(name: &'static str, children: ChildrenFn) -> impl IntoView {
    let is_mounted = RwSignal::new(false);
    view! {
        <button on:click=move |_| is_mounted.update(|is_mounted| *is_mounted = !*is_mounted)>{name}</button>
        {move || is_mounted.get().then(|| children())}
    }
}
