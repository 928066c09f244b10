use milieu::{Environment, ErrorKind, Setup, json};

use crate::support::{Remote, Rig};

#[test]
fn create_fails_on_a_value_or_through_one_and_update_and_delete_on_none() {
    let env = Environment::from_values(json!({ "a": 1, "n": null, "l": [1] })).unwrap();
    for path in ["a", "A", "n", "a.b", "l.1"] {
        assert_eq!(
            env.create(path, 2).unwrap_err().kind(),
            ErrorKind::Exists,
            "{path}"
        );
    }
    assert_eq!(
        env.update("x", 2).unwrap_err().to_string(),
        "the setting \"x\" is not defined"
    );
    assert_eq!(env.delete("a.b").unwrap_err().kind(), ErrorKind::Missing);
    env.create("n.b", 2).unwrap();
    assert_eq!(env.get_all(), json!({ "a": 1, "n": { "b": 2 }, "l": [1] }));
}

#[test]
fn a_write_stays_above_later_updates_for_its_own_paths_until_reset() {
    let remote = Remote::default();
    let rig = Rig::with(|_| Setup::new().source(remote.clone()));
    remote
        .feed()
        .snapshot(json!({ "o": { "a": 1, "gone": 1 }, "whole": { "a": 1 }, "kept": 1 }))
        .unwrap();
    rig.env
        .merge(json!({ "o": { "a": 2 }, "new": { "a": 2 } }))
        .unwrap();
    rig.env.add(json!({ "whole": { "b": 2 } })).unwrap();
    rig.env
        .merge_preserving(json!({ "kept": 2, "gap": 2 }))
        .unwrap();
    rig.env.delete("o.gone").unwrap();
    let later = json!({ "o": { "a": 3, "b": 3, "gone": 3 }, "new": { "b": 3 }, "whole": { "a": 3 }, "kept": 3, "gap": 3 });
    remote.feed().snapshot(&later).unwrap();
    assert_eq!(
        rig.env.get_all(),
        json!({ "o": { "a": 2, "b": 3 }, "new": { "a": 2, "b": 3 }, "whole": { "b": 2 }, "kept": 3, "gap": 2 })
    );
    rig.env.reset().unwrap();
    assert_eq!(rig.env.get_all(), later);
}

#[test]
fn list_items_can_be_changed_appended_and_deleted_but_leave_no_gap() {
    let env = Environment::from_values(json!({ "l": [{ "a": 1 }, "b"] })).unwrap();
    env.upsert("l.0.b", 2).unwrap();
    env.merge(json!({ "l": { "2": "c", "3": "d" } })).unwrap();
    assert_eq!(
        env.upsert("l.9", "x").unwrap_err().kind(),
        ErrorKind::Conflict
    );
    env.delete("l.1").unwrap();
    env.delete("l.0.a").unwrap();
    env.upsert("l.3", "e").unwrap();
    assert_eq!(env.get_all(), json!({ "l": [{ "b": 2 }, "c", "d", "e"] }));
}

#[test]
fn a_write_that_fails_halfway_changes_nothing() {
    let env = Environment::from_values(json!({ "l": [1] })).unwrap();
    assert!(env.merge(json!({ "a": 1, "l": { "5": 1 } })).is_err());
    assert!(
        env.add(json!([1]))
            .unwrap_err()
            .to_string()
            .contains("only an object")
    );
    assert_eq!(env.get_all(), json!({ "l": [1] }));
}

#[test]
fn writes_follow_the_prefix() {
    let env = Environment::from_values(json!({ "api": { "url": "u" } })).unwrap();
    let api = env.with_prefix("api").unwrap();
    api.add(json!({ "key": "k" })).unwrap();
    api.with_prefix("retry")
        .unwrap()
        .upsert("times", 3)
        .unwrap();
    assert_eq!(
        api.get_all(),
        json!({ "url": "u", "key": "k", "retry": { "times": 3 } })
    );
}
