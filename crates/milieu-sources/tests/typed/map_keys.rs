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
