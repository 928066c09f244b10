//! The components and hooks in a `VirtualDom`, as an app's own tests would run them.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]
#![allow(clippy::exhaustive_enums, reason = "`#[component]` writes one")]

use dioxus::core::NoOpMutations;
use dioxus::prelude::*;
use futures::FutureExt;
use milieu_dioxus::Value;
use milieu_dioxus::prelude::*;

/// An app whose values the test can change.
struct App {
    dom: VirtualDom,
    environment: Environment,
}

impl App {
    fn start(values: Value, root: fn() -> Element) -> Self {
        let environment = Environment::from_values(values).unwrap();
        let mut dom = VirtualDom::new(root).with_root_context(environment.clone());
        dom.rebuild_in_place();
        Self { dom, environment }
    }

    /// The page after `values` have been merged in, and all work has been done.
    fn html_after(&mut self, values: Value) -> String {
        self.environment.merge(values).unwrap();
        while self.dom.wait_for_work().now_or_never().is_some() {
            self.dom.render_immediate(&mut NoOpMutations);
        }
        dioxus_ssr::render(&self.dom)
    }
}

#[component]
fn Shown(path: String) -> Element {
    let value = use_env_value_or(path, "none".to_owned());
    rsx! { "{value}" }
}

#[test]
fn a_hook_follows_a_prop_to_another_path_even_if_the_value_there_is_the_same() {
    let mut app = App::start(json!({ "chosen": "a", "a": "same", "b": "same" }), || {
        let path = use_env_value_or("chosen", String::new());
        rsx! { Shown { path: path() } }
    });
    assert_eq!(app.html_after(json!({ "chosen": "b" })), "same");
    assert_eq!(app.html_after(json!({ "a": "first" })), "same");
    assert_eq!(app.html_after(json!({ "b": "second" })), "second");
    assert_eq!(app.html_after(json!({ "chosen": "a" })), "first");
}

#[test]
fn a_memo_has_a_written_value_at_once() {
    let app = App::start(json!({ "theme": "light" }), || {
        let theme = use_env_value_or("theme", String::new());
        let environment = use_environment();
        let before_and_after = use_hook(|| {
            let before = theme();
            environment.upsert("theme", "dark").unwrap();
            format!("{before} {theme}")
        });
        rsx! { {before_and_after} }
    });
    assert_eq!(dioxus_ssr::render(&app.dom), "light dark");
}

#[test]
fn a_prefix_follows_its_path() {
    let values = json!({ "chosen": "a", "a": { "name": "first" }, "b": { "name": "second" } });
    let mut app = App::start(values, || {
        let path = use_env_value_or("chosen", String::new());
        rsx! { EnvironmentPrefix { path: path(), Shown { path: "name" } } }
    });
    assert_eq!(app.html_after(json!({})), "first");
    assert_eq!(app.html_after(json!({ "chosen": "b" })), "second");
}

#[test]
fn a_malformed_prefix_reaches_the_error_boundary() {
    let mut app = App::start(json!({}), || {
        let show = |context: ErrorContext| rsx! { {context.error().map(|it| it.to_string())} };
        rsx! {
            ErrorBoundary { handle_error: show, EnvironmentPrefix { path: "a..b", "hidden" } }
        }
    });
    assert!(app.html_after(json!({})).contains("has an empty segment"));
}

#[test]
fn a_provider_keeps_its_environment_when_its_component_renders_again() {
    #[component]
    fn Inner(round: u32) -> Element {
        let environment = provide_test_environment(json!({ "first": round }));
        rsx! { "{round} {environment.require::<u32>(\"first\")?}" }
    }
    let mut app = App::start(json!({}), || {
        let round = use_env_value_or("round", 1);
        rsx! { Inner { round: round() } }
    });
    assert_eq!(app.html_after(json!({ "round": 2 })), "2 1");
}

#[test]
fn a_scope_that_is_mounted_twice_from_the_same_children_loads_twice() {
    let mut app = App::start(json!({ "open": true }), || {
        let setup = || Setup::new().source(json!({ "owner": "scope" }));
        rsx! { Feature { flag: "open", EnvironmentScope { setup, Shown { path: "owner" } } } }
    });
    assert_eq!(app.html_after(json!({})), "scope");
    assert_eq!(app.html_after(json!({ "open": false })), "");
    assert_eq!(app.html_after(json!({ "open": true })), "scope");
}

#[test]
fn an_async_value_suspends_again_when_its_value_goes() {
    #[component]
    fn Offer() -> Element {
        let offer = use_env_async::<String>("offer", None)?;
        rsx! { {offer()} }
    }
    let mut app = App::start(json!({}), || {
        rsx! { SuspenseBoundary { fallback: |_| rsx! { "waiting" }, Offer {} } }
    });
    assert_eq!(app.html_after(json!({})), "waiting");
    assert_eq!(app.html_after(json!({ "offer": "tea" })), "tea");
    assert_eq!(app.html_after(json!({ "offer": null })), "waiting");
}
