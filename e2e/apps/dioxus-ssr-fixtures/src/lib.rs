//! A fullstack app for the browser tests.

#![allow(missing_docs, reason = "only the tests use this crate")]

use std::time::Duration;

use common_fixtures::bridge::{connect, note};
use common_fixtures::rendered::{everything, greeting, quick_scope, setup, slow_scope, stamp};
use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

/// This page of the manual needs Dioxus's server, which the other pages' build does without.
#[cfg(all(doctest, feature = "server"))]
#[doc = include_str!("../../../../docs/dioxus-fullstack.md")]
mod manual {}

#[derive(Clone, PartialEq, Routable)]
enum Route {
    #[route("/")]
    Home {},
    #[route("/guarded")]
    Guarded {},
    #[route("/scopes")]
    Scopes {},
    #[route("/suspended")]
    Suspended {},
}

#[component]
pub fn App() -> Element {
    provide_environment(setup);
    rsx! {
        EnvironmentGate { fallback: rsx! { "Loading…" }, Top {} Router::<Route> {} }
        EnvironmentInspector {}
    }
}

/// The heading and the counter above every page. Also tells the test that the page has hydrated.
#[component]
fn Top() -> Element {
    let title = use_env_value::<String>("title");
    let mut count = use_signal(|| 0);
    let environment = use_environment();
    use_effect(move || {
        connect(&environment);
        note("hydrated");
    });
    rsx! {
        h1 { {title()} }
        button { onclick: move |_| count += 1, "Clicked {count}" }
    }
}

#[component]
fn Guarded() -> Element {
    rsx! {
        RouteGuard { flag: "flags.labs", redirect: Route::Home {}, pending: rsx! { "pending" }, h2 { "Labs" } }
    }
}

#[component]
fn Scopes() -> Element {
    rsx! {
        div { id: "slow",
            EnvironmentScope { setup: slow_scope, fallback: rsx! { "Loading the scope…" }, ScopeName {} }
        }
        div { id: "quick", EnvironmentScope { setup: quick_scope, Quick {} } }
        div { id: "nested", EnvironmentProvider { setup: quick_scope, Quick {} } }
    }
}

#[component]
fn ScopeName() -> Element {
    let name = use_env_value::<String>("scope.name");
    rsx! { {name()} }
}

#[component]
fn Quick() -> Element {
    rsx! { Feature { flag: "quick", fallback: rsx! { i { "default" } }, b { "source" } } }
}

/// A component whose structure differs between the server's values and the browser's.
#[component]
fn Layout() -> Element {
    rsx! {
        div { class: "layout",
            Feature { flag: "look.wide", fallback: rsx! { ul { li { "narrow" } } }, article { b { "wide" } } }
        }
    }
}

#[component]
fn Home() -> Element {
    let (font, _) = use_env_static::<String>("look.font");
    let (color, _) = use_env_static::<String>("color");
    let greeting = use_env_value(greeting());
    let everything = use_env_select(everything);
    let flag = use_flag("flags.beta");
    let beta = use_memo(move || {
        let state = format!("{:?}", flag()).to_lowercase();
        note(&state);
        state
    });
    let mut answer = use_signal(String::new);
    rsx! {
        Layout {}
        p { id: "greeting", {greeting()} }
        p { id: "static", {[font(), color()].map(Option::unwrap_or_default).join(" ")} }
        p { id: "everything", "{everything}" }
        p { id: "beta", "{beta}" }
        button { onclick: move |_| async move { answer.set(format!("{:?}", ask_server().await)) }, "Ask the server" }
        p { id: "answer", "{answer}" }
    }
}

#[post("/api/secret")]
async fn ask_server() -> Result<String> {
    Ok(common_fixtures::server::use_secret(&private_environment())?)
}

#[component]
fn Suspended() -> Element {
    let environment = use_environment();
    // This write must not reach another request.
    _ = use_hook(|| {
        let tenant = environment.get::<String>("tenant").ok().flatten();
        environment.create("visitor", tenant)
    });
    let stamp = use_env_select(stamp);
    rsx! {
        p { class: "stamp", "{stamp}" }
        SuspenseBoundary { fallback: |_| rsx! { "streaming" }, Late {} }
    }
}

/// A part that is streamed after the rest, and hydrates after the browser's values have shown.
#[component]
fn Late() -> Element {
    let environment = use_environment();
    use_server_future(move || environment.sleep(Duration::from_millis(30)))?;
    let value = use_env_select(stamp);
    rsx! { p { class: "stamp", "{value}" } Layout {} Offer {} }
}

#[component]
fn Offer() -> Element {
    let offer = use_env_async::<String>("look.offer", None)?;
    let title = use_env_async::<String>("title", None)?;
    rsx! {
        p { id: "offer", {offer().unwrap_or_else(|| "no offer yet".into())} }
        p { id: "known", {title()} }
    }
}
