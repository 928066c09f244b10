//! The globals on `window` through which the tests drive a fixture and see inside it.

use js_sys::{Array, Reflect};
use milieu::{Environment, Error, Snapshot, SourceStatus, Value};
use wasm_bindgen::prelude::*;

/// The text that the test has put in `window[name]`.
pub fn global(name: &str) -> Option<String> {
    Reflect::get(&js_sys::global(), &name.into())
        .ok()?
        .as_string()
}

/// Appends `text` to `window.notes`. On a server the function does nothing.
pub fn note(text: &str) {
    if !cfg!(target_family = "wasm") {
        return;
    }
    let notes = Reflect::get(&js_sys::global(), &"notes".into());
    if let Ok(notes) = notes.and_then(JsCast::dyn_into::<Array>) {
        notes.push(&text.into());
    }
}

/// Makes `window[name](json)` call `action`.
pub fn expose(name: &str, action: impl Fn(Value) -> JsValue + 'static) {
    let call = move |json: String| action(json.parse().unwrap_or_default());
    let function = Closure::<dyn Fn(String) -> JsValue>::new(call).into_js_value();
    _ = Reflect::set(&js_sys::global(), &name.into(), &function);
}

/// The error's text, or `undefined`.
pub fn failure(outcome: Result<(), Error>) -> JsValue {
    outcome.err().map(|error| error.to_string()).into()
}

/// Lets the test write to this environment with `window.merge(json)`.
pub fn connect(environment: &Environment) {
    let handle = environment.clone();
    expose("merge", move |values| failure(handle.merge(values)));
    expose("memory", |_| wasm_bindgen::memory());
    crate::live::connect(environment);
}

/// Every value, as JSON.
pub fn all_values(snapshot: &Snapshot) -> String {
    snapshot.to_document().to_json()
}

/// Each source's id, state and error, a line each.
pub fn all_sources(snapshot: &Snapshot) -> String {
    snapshot.sources().iter().map(source_line).collect()
}

fn source_line(source: &SourceStatus) -> String {
    let error = source.error().map(ToString::to_string).unwrap_or_default();
    format!("{} {} {error}\n", source.id(), source.state())
}
