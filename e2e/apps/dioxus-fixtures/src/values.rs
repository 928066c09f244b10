//! The ways to read a value.

use std::time::Duration;

use common_fixtures::bridge::note;
use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

use crate::parts::{Shown, Toggle};

fn or_none(value: Option<u32>) -> String {
    match value {
        Some(value) => value.to_string(),
        None => "none".into(),
    }
}

/// Shows one value through each kind of hook, and reads below prefixes.
#[component]
pub fn Kinds() -> Element {
    let mut own = use_signal(|| Some(7));
    let mut path = use_signal(|| "a");
    let live = use_env_value("a");
    let (fixed, clear) = use_env_static("a");
    let own_first = use_own_or_env(own(), "a");
    let reactive = use_env_value(move || path.cloned());
    let result = match use_env_result::<u32>("a").cloned() {
        Ok(value) => value.to_string(),
        Err(error) => error.to_string(),
    };
    rsx! {
        p { id: "live", {or_none(live())} }
        p { id: "static", {or_none(fixed())} }
        button { onclick: move |_| clear(()), "Clear" }
        p { id: "own", {or_none(own_first())} }
        button { onclick: move |_| own.set(None), "Unset" }
        p { id: "reactive", {or_none(reactive())} }
        button { onclick: move |_| path.set("b"), "Other path" }
        p { id: "result", {result} }
        EnvironmentPrefix { path: "outer",
            EnvironmentPrefix { path: "inner",
                Shown { id: "nested", path: "name" }
                OptedOut {}
            }
            Shown { id: "outer", path: "name" }
        }
        Shown { id: "sibling", path: "name" }
        Toggle { name: "Async",
            p { id: "async",
                SuspenseBoundary { fallback: |_| rsx! { "suspended" }, Offer { path: path() } }
            }
        }
    }
}

#[component]
fn OptedOut() -> Element {
    let value = use_env_value::<String>(Absolute("name"));
    rsx! { p { id: "absolute", {value()} } }
}

#[component]
fn Offer(path: &'static str) -> Element {
    let offer = use_env_async::<String>(path, Duration::from_secs(3))?;
    rsx! { {offer().unwrap_or_else(|| "overdue".into())} }
}

/// A thousand readers, each of which notes its own renders.
pub fn thousand() -> Element {
    rsx! {
        for index in 0..1000 {
            Item { path: "k{index}" }
        }
    }
}

#[component]
fn Item(path: String) -> Element {
    note(&path);
    let value = use_env_value(path);
    rsx! { li { {or_none(value())} } }
}
