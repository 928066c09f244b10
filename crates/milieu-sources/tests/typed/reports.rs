//! What users of other configuration libraries have run into.

use std::collections::HashMap;

use crate::support::*;

/// A document picks another newtype variant than the default one.
#[test]
fn a_document_picks_another_variant_than_the_default() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Card {
        terminal: String,
    }
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Invoice {
        days: u8,
    }
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(rename_all = "snake_case")]
    enum Payment {
        Card(Card),
        Invoice(Invoice),
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    #[serde(default)]
    struct Till {
        payment: Payment,
    }
    impl Default for Till {
        fn default() -> Self {
            Self {
                payment: Payment::Card(Card {
                    terminal: "front".into(),
                }),
            }
        }
    }
    reads_as_serde::<Till>(json!({ "payment": { "invoice": { "days": 30 } } }));
}

/// Numbers from variables fill a struct and the one flattened into it.
#[test]
fn a_flattened_number_comes_from_a_variable() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Oven {
        degrees: u64,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Bakery {
        trays: u16,
        #[serde(flatten)]
        oven: Oven,
    }
    reads_as::<Bakery>(
        json!({}),
        &[("APP_TRAYS", "6"), ("APP_DEGREES", "220")],
        json!({ "trays": 6, "degrees": 220 }),
    );
}

/// The keys of a map keep their capitals.
#[test]
fn map_keys_keep_their_case() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Topics(HashMap<String, Vec<String>>);
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        topics: Topics,
    }
    reads_as_serde::<App>(json!({ "topics": { "OrderPlaced": ["mail", "Stock"] } }));
}

/// An empty variable that is kept is the empty list.
#[test]
fn an_empty_variable_is_the_empty_list() {
    #[derive(Configuration, Deserialize)]
    struct App {
        tags: Vec<String>,
    }
    let setup = Setup::new()
        .configuration::<App>()
        .source(variables(&[("APP_TAGS", "")]).keep_empty().required());
    assert!(whole::<App>(&start(setup).unwrap()).tags.is_empty());
}

/// A flattened optional struct does not vanish because its boolean arrives as text.
#[test]
fn a_flattened_option_takes_a_boolean_as_text() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Gift {
        wrapped: bool,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Parcel {
        grams: i32,
        #[serde(flatten)]
        gift: Option<Gift>,
    }
    reads_as::<Parcel>(
        json!({ "grams": 250 }),
        &[("APP_WRAPPED", "1")],
        json!({ "grams": 250, "wrapped": true }),
    );
}
