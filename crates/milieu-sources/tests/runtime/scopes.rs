//! Scopes with a typed configuration of their own.

use crate::support::*;
use milieu::{Configuration, Environment, IntoSource, Setup, json};
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Checkout {
    retries: u32,
}

/// A scope is not ready while a parent's value breaks its struct, even if two unnamed sources get one id.
#[test]
fn a_scope_is_not_ready_on_a_parents_bad_value() {
    let parent = Environment::new();
    let _app = Manual::load(
        &parent,
        Setup::new().source(json!({ "retries": "often" }).required()),
    );
    let scope = parent.scope();
    let setup = Setup::new()
        .configuration::<Checkout>()
        .source(Tap::default().at("offers"));
    let mut load = Manual::load(&scope, setup);
    load.step();
    assert!(!scope.status().is_ready(), "ready with {}", scope.get_all());
}

/// A kill switch reaches a scope although another source of the parent has a value that the scope refuses.
#[test]
fn a_kill_switch_reaches_a_scope_past_a_bad_value() {
    let (parent, settings, flags) = (Environment::new(), Tap::default(), Tap::default());
    let setup = Setup::new()
        .source(settings.clone().live())
        .source(flags.clone().live().at("flags"));
    let mut app = Manual::load(&parent, setup);
    settings.snapshot(json!({ "retries": 2 }));
    flags.snapshot(json!({ "payments": true }));
    let scope = parent.scope();
    let mut feature = Manual::load(&scope, Setup::new().configuration::<Checkout>());
    assert!(scope.status().is_ready() && scope.flag("flags.payments").is_on());

    settings.snapshot(json!({ "retries": "often" }));
    flags.snapshot(json!({ "payments": false }));
    app.step();
    feature.step();
    assert!(parent.flag("flags.payments").is_off());
    assert!(
        scope.flag("flags.payments").is_off(),
        "the scope has {}",
        scope.get_all()
    );
    assert_eq!(scope.get("retries"), Ok(Some(2)));
}

#[test]
fn a_kill_switch_reaches_a_scope_past_a_bad_value_in_the_same_source() {
    let (parent, file) = (Environment::new(), Tap::default());
    let _app = Manual::load(&parent, Setup::new().source(file.clone().live().id("file")));
    file.snapshot(json!({ "retries": 2, "flags": { "payments": true, "sale": true } }));
    let scope = parent.scope();
    let _feature = Manual::load(&scope, Setup::new().configuration::<Checkout>());

    file.snapshot(json!({ "retries": "often", "flags": { "payments": false }, "new": { "a": 1 } }));
    assert_eq!(
        scope.get_all(),
        json!({ "retries": 2, "flags": { "payments": false }, "new": { "a": 1 } })
    );
    assert!(error_of(&scope, "file").unwrap().contains("retries"));
    assert_eq!(error_of(&parent, "file"), None);

    parent
        .merge(json!({ "retries": "never", "banner": "Sale" }))
        .unwrap();
    assert_eq!(
        (scope.get("retries"), text(&scope, "banner")),
        (Ok(Some(2)), Some("Sale".into()))
    );

    parent.reset().unwrap();
    file.snapshot(json!({ "retries": 3 }));
    assert_eq!(
        (scope.get_all(), error_of(&scope, "file")),
        (json!({ "retries": 3 }), None)
    );
}

#[test]
fn an_override_that_does_not_fit_a_later_scope_is_set_aside_alone() {
    let parent = Environment::new();
    let overrides = json!({ "retries": "often", "theme": "dark" })
        .into_source()
        .above_scopes();
    let _app = Manual::load(&parent, Setup::new().source(overrides));
    let scope = parent.scope();
    let setup = Setup::new()
        .configuration::<Checkout>()
        .source(json!({ "retries": 2, "theme": "light" }).required());
    let mut load = Manual::load(&scope, setup);
    load.step();
    assert!(scope.status().is_ready());
    assert_eq!(scope.get_all(), json!({ "retries": 2, "theme": "dark" }));
}
