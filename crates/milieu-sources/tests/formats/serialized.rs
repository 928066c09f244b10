use std::collections::BTreeMap;

use milieu::{Environment, Serialized, Setup, json};
use serde::Serialize;

use crate::load;

#[test]
fn fields_match_in_any_spelling_and_none_hides_nothing() {
    #[derive(Serialize)]
    struct Settings {
        page_size: u128,
        share: f32,
        theme: Option<String>,
    }

    let settings = Settings {
        page_size: u128::MAX,
        share: 0.1,
        theme: None,
    };
    let setup = Setup::new()
        .defaults(json!({ "pageSize": 1, "theme": "light" }))
        .source(Serialized::new(&settings));
    let environment = Environment::new();
    let _loader = environment.load(setup).unwrap();
    assert_eq!(
        environment.snapshot().to_document().to_json(),
        format!(
            r#"{{"pageSize":{},"share":0.1,"theme":"light"}}"#,
            u128::MAX
        )
    );
}

#[test]
fn a_value_that_json_cannot_hold_fails_the_source() {
    let error = load(Serialized::new(&BTreeMap::from([([1], 2)]))).unwrap_err();
    assert!(error.contains("cannot be written as JSON"), "{error}");
    assert!(
        load(Serialized::new(&1))
            .unwrap_err()
            .contains("not a JSON object")
    );
}
