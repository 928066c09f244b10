//! A check runs wherever its struct lies.

use crate::support::*;

fn positive(size: &u32) -> Result<(), &'static str> {
    if *size > 0 {
        Ok(())
    } else {
        Err("must be positive")
    }
}

#[derive(Configuration, Deserialize)]
struct Pool {
    #[milieu(check = positive)]
    size: u32,
}

/// `T` loads while the pool's size is 1, and is refused by name when it is 0.
#[track_caller]
fn is_checked<T: Configuration>(document: fn(Value) -> Value) {
    load::<T>(document(json!({ "size": 1 })), &[]).unwrap();
    let error = refusal::<T>(document(json!({ "size": 0 })), &[]);
    assert!(error.contains("pool"), "{error}");
}

#[derive(Configuration, Deserialize)]
struct Direct {
    pool: Pool,
}

/// A nested section's check refuses the load.
#[test]
fn a_check_runs_in_a_section() {
    is_checked::<Direct>(|pool| json!({ "pool": pool }));
}

/// A check runs inside a `Box`.
#[test]
fn a_check_runs_in_a_box() {
    #[derive(Configuration, Deserialize)]
    struct App {
        pool: Box<Pool>,
    }
    is_checked::<App>(|pool| json!({ "pool": pool }));
}

/// A check runs inside an `Arc`.
#[test]
fn a_check_runs_in_an_arc() {
    #[derive(Configuration, Deserialize)]
    struct App {
        pool: std::sync::Arc<Pool>,
    }
    is_checked::<App>(|pool| json!({ "pool": pool }));
}

/// A check runs on the values of an `IndexMap`.
#[test]
fn a_check_runs_in_an_index_map() {
    #[derive(Configuration, Deserialize)]
    struct App {
        pools: indexmap::IndexMap<String, Pool>,
    }
    is_checked::<App>(|pool| json!({ "pools": { "main": pool } }));
}

/// A check runs on a section that arrives as JSON text.
#[test]
fn a_check_runs_on_json_text() {
    is_checked::<Direct>(|pool| json!({ "pool": pool.to_string() }));
}

/// A check runs inside an enum's variant.
#[test]
fn a_check_runs_in_an_enum() {
    #[derive(Configuration, Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Mode {
        Pooled(Pool),
        Single,
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        pool_mode: Mode,
    }
    is_checked::<App>(|pool| json!({ "pool_mode": { "pooled": pool } }));
}

#[test]
fn a_check_runs_in_each_kind_of_holder() {
    type Pools = std::collections::HashMap<String, Vec<Pool>>;
    #[derive(Configuration, Deserialize)]
    struct Primary(Pool);
    #[derive(Configuration, Deserialize)]
    #[serde(untagged)]
    enum ShortOrLong {
        Short(String),
        Long(Pool),
    }
    #[derive(Configuration, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Pooled { pool: Pool },
    }
    macro_rules! is_checked_in {
        ($(#[$attribute:meta])* $type:ty, $document:expr) => {{
            #[derive(Configuration, Deserialize)]
            struct App {
                $(#[$attribute])*
                pool: $type,
            }
            let document: fn(Value) -> Value = $document;
            load::<App>(json!({ "pool": document(json!({ "size": 1 })) }), &[]).unwrap();
            let error = refusal::<App>(json!({ "pool": document(json!({ "size": 0 })) }), &[]);
            assert!(error.contains("must be positive"), "{error}");
        }};
    }
    is_checked_in!(Option<Box<Pool>>, |pool| pool);
    is_checked_in!(std::rc::Rc<Pool>, |pool| pool);
    is_checked_in!(Primary, |pool| pool);
    is_checked_in!(ShortOrLong, |pool| pool);
    is_checked_in!(Tagged, |pool| json!({ "kind": "Pooled", "pool": pool }));
    is_checked_in!([Pool; 1], |pool| json!([pool]));
    is_checked_in!((u8, Pool), |pool| json!([1, pool]));
    is_checked_in!(std::collections::VecDeque<Pool>, |pool| json!([pool])
        .to_string()
        .into());
    is_checked_in!(
        std::sync::Arc<indexmap::IndexMap<u8, Vec<Pool>>>,
        |pool| json!({ "1": [pool] })
    );
    is_checked_in!(Pools, |pool| json!({ "eu": [pool] }));
    is_checked_in!(#[serde(deserialize_with = "Deserialize::deserialize")] Vec<Pool>, |pool| json!([pool]));
}

#[test]
fn a_check_runs_on_a_default() {
    fn empty() -> Vec<Pool> {
        vec![Pool { size: 0 }]
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "empty")]
        pools: Vec<Pool>,
    }
    assert!(refusal::<App>(json!({}), &[]).contains("pools.0.size"));
    load::<App>(json!({ "pools": [] }), &[]).unwrap();
}

#[test]
fn a_structs_check_sees_a_change_to_one_field_of_many() {
    #[derive(Configuration, Deserialize)]
    #[milieu(check = |app: &App| if app.pools.len() <= app.most { Ok(()) } else { Err("too many") })]
    struct App {
        most: usize,
        pools: Vec<Pool>,
    }
    let environment = load::<App>(json!({ "most": 1, "pools": [{ "size": 1 }] }), &[]).unwrap();
    assert!(environment.upsert(App::keys().most(), 0).is_err());
}

#[test]
fn a_member_that_one_variant_ignores_is_checked_when_the_variant_changes() {
    #[derive(Configuration, Deserialize)]
    #[serde(tag = "kind")]
    enum Mode {
        Single {},
        Pooled(Pool),
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        mode: Mode,
    }
    let environment = load::<App>(json!({ "mode": { "kind": "Single", "size": 0 } }), &[]).unwrap();
    assert!(
        environment
            .upsert("mode", json!({ "kind": "Pooled", "size": 0 }))
            .is_err()
    );
}
