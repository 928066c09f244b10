use milieu::adapter::load_shared;
use milieu::{IntoSource, LoadStatus, Setup, json};

use crate::reads::drain;
use crate::support::{Remote, Rig};

#[test]
fn a_scope_lies_above_its_parents_sources_with_its_defaults_below_and_writes_on_top() {
    let remote = Remote::default();
    let mut rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "a": "app", "b": "app" }))
            .source(remote.clone())
    });
    let (scope, sibling) = (rig.env.scope(), rig.env.scope());
    rig.load_into(
        &scope,
        Setup::new()
            .defaults(json!({ "a": "feature", "d": "feature" }))
            .source(json!({ "b": "scope", "c": "scope" })),
    );
    let inner = scope.scope();
    let mut seen = inner.get_stream::<String>("e");
    remote
        .feed()
        .snapshot(json!({ "b": "parent", "e": "parent" }))
        .unwrap();
    rig.env.upsert("c", "write").unwrap();
    scope.upsert("f", "own").unwrap();
    assert_eq!(
        inner.get_all(),
        json!({ "a": "app", "b": "scope", "c": "write", "d": "feature", "e": "parent", "f": "own" })
    );
    assert_eq!(drain(&mut seen), [Ok(None), Ok(Some("parent".into()))]);
    let outside = json!({ "a": "app", "b": "parent", "c": "write", "e": "parent" });
    assert_eq!(
        (rig.env.get_all(), sibling.get_all()),
        (outside.clone(), outside)
    );
}

#[test]
fn a_scope_has_its_own_status_and_sees_its_parents_pending_flags() {
    let mut rig = Rig::with(|rig| Setup::new().source(rig.after(10, json!({})).at("flags")));
    let scope = rig.env.scope();
    rig.load_into(
        &scope,
        Setup::new().source(rig.failing(0, "boom").required()),
    );
    assert!(
        scope.status().error().is_some()
            && rig.env.status().is_ready()
            && scope.flag("flags.a").is_pending()
    );
    rig.pass(10);
    assert!(scope.flag("flags.a").is_off());
}

#[test]
fn a_shared_load_runs_once_in_the_outermost_environment_and_ends_with_its_loader() {
    let mut rig = Rig::with(|_| Setup::new());
    let setup = |rig: &Rig| {
        Setup::new()
            .source(rig.after(10, json!({ "a": 1 })).required())
            .source(rig.after(99, json!({})))
    };
    let (handle, loader) = load_shared(&rig.env.scope().scope(), "feature", setup(&rig));
    rig.spawn(loader.unwrap());
    assert!(load_shared(&rig.env, "feature", setup(&rig)).1.is_none());
    assert_eq!(
        (handle.status(), rig.env.status()),
        (LoadStatus::Loading, LoadStatus::Ready)
    );
    rig.pass(10);
    assert_eq!(
        (handle.status(), rig.env.get("a")),
        (LoadStatus::Ready, Ok(Some(1)))
    );
    rig.env.loader().destroy();
    rig.pool.run();
    assert_eq!(rig.clock.next_timer(), None);
}

#[test]
fn a_scope_sees_its_parents_write_that_replaces_an_edited_object() {
    let values = json!({ "api": { "retries": 0, "url": "/a" } });
    let parent = milieu::Environment::from_values(values).unwrap();
    let scope = parent.scope();
    parent.upsert("api.retries", 1).unwrap();
    parent.upsert("api", json!({ "retries": 1 })).unwrap();
    assert_eq!(scope.get_all(), json!({ "api": { "retries": 1 } }));
}
