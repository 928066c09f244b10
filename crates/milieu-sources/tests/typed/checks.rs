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
