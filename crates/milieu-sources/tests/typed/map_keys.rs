//! The keys of a map are data: two that differ in spelling are two entries.

use std::collections::HashMap;

use crate::support::*;

#[derive(Configuration, Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct Site {
    redirects: HashMap<String, String>,
    roles: HashMap<String, String>,
    rates: HashMap<String, u32>,
}

/// Paths that differ by a hyphen, from two documents, stay two entries.
#[test]
fn paths_from_two_documents_stay_apart() {
    layers_read_as::<Site>(
        &[
            json!({ "redirects": { "/about-us": "/team" } }),
            json!({ "redirects": { "/aboutus": "/old" } }),
        ],
        &[],
        json!({ "redirects": { "/about-us": "/team", "/aboutus": "/old" } }),
    );
}

/// One user's entry does not overwrite that of a user with a similar name.
#[test]
fn a_user_does_not_take_the_entry_of_another() {
    layers_read_as::<Site>(
        &[
            json!({ "roles": { "anna": "viewer" } }),
            json!({ "roles": { "ann-a": "owner" } }),
        ],
        &[],
        json!({ "roles": { "anna": "viewer", "ann-a": "owner" } }),
    );
}

/// A given key that differs in case from a default's key is an entry of its own.
#[test]
fn a_given_key_stays_apart_from_a_default_key() {
    fn rates() -> HashMap<String, u32> {
        [("CHF".into(), 100)].into()
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Till {
        #[serde(default = "rates")]
        rates: HashMap<String, u32>,
    }
    reads_as::<Till>(
        json!({ "rates": { "chf": 7 } }),
        &[],
        json!({ "rates": { "CHF": 100, "chf": 7 } }),
    );
}

/// Similar keys within one document stay apart.
#[test]
fn similar_keys_in_one_document_stay_apart() {
    reads_as_serde::<Site>(json!({ "rates": { "CHF": 1, "chf": 2 } }));
}

/// A variable, which cannot spell a key, still overrides the entry that it names.
#[test]
fn a_variable_still_overrides_an_entry() {
    reads_as::<Site>(
        json!({ "rates": { "CHF": 1 } }),
        &[("APP_RATES__CHF", "2")],
        json!({ "rates": { "CHF": 2 } }),
    );
}

#[test]
fn a_write_does_not_take_the_entry_of_another_user() {
    let environment = load::<Site>(json!({ "roles": { "anna": "viewer" } }), &[]).unwrap();
    environment.upsert("roles.ann-a", "owner").unwrap();
    environment
        .merge(json!({ "roles": { "ANNA": "guest" } }))
        .unwrap();
    let roles = json!({ "anna": "viewer", "ann-a": "owner", "ANNA": "guest" });
    assert_eq!(whole::<Site>(&environment).roles, by_serde(roles));
}

#[test]
fn a_variable_that_could_mean_two_entries_is_an_error() {
    let error = refusal::<Site>(
        json!({ "roles": { "Anna": "a", "ANNA": "b" } }),
        &[("APP_ROLES__ANNA", "c")],
    );
    assert!(error.contains("app_roles__anna"), "{error}");
}

#[test]
fn json_text_in_a_variable_can_spell_its_keys() {
    reads_as::<Site>(
        json!({ "rates": { "CHF": 1 } }),
        &[("APP_RATES", r#"{"chf":2}"#)],
        json!({ "rates": { "CHF": 1, "chf": 2 } }),
    );
}

#[test]
fn a_key_that_nearly_matches_a_defaults_key_is_logged() {
    fn rates() -> HashMap<String, u32> {
        [("CHF".into(), 100)].into()
    }
    #[derive(Configuration, Deserialize)]
    struct Till {
        #[serde(default = "rates")]
        rates: HashMap<String, u32>,
    }
    let (sender, log) = std::sync::mpsc::channel();
    let setup = Setup::new()
        .configuration::<Till>()
        .source(json!({ "rates": { "chf": 7 } }).id("config.json"))
        .logger(move |error| sender.send(error.to_string()).unwrap());
    let _loader = Environment::new().load(setup).unwrap();
    let [warning] = &log.try_iter().collect::<Vec<_>>()[..] else {
        panic!("one warning is expected")
    };
    assert!(
        warning.contains("two entries")
            && warning.contains("CHF")
            && warning.contains("config.json"),
        "{warning}"
    );
}
