//! Writes, order, lists from text, aliases of `Option` and the schema.

use crate::support::*;

mod cents {
    use super::*;

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
        u64::deserialize(deserializer).map(|francs| francs * 100)
    }

    pub fn serialize<S: Serializer>(cents: &u64, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(cents / 100)
    }
}

/// A value written through a key reads back the same, also if the field has its own format.
#[test]
fn a_typed_write_uses_the_fields_format() {
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(
            deserialize_with = "cents::deserialize",
            serialize_with = "cents::serialize"
        )]
        fee: u64,
    }
    let environment = load::<App>(json!({ "fee": 2 }), &[]).unwrap();
    environment.upsert(App::keys().fee(), 500).unwrap();
    assert_eq!(environment.require(App::keys().fee()), Ok(500));
    assert_eq!(whole::<App>(&environment).fee, 500);
}

/// An `IndexMap` has its entries in the order of the file.
#[test]
fn an_index_map_keeps_the_files_order() {
    #[derive(Configuration, Deserialize)]
    struct App {
        routes: indexmap::IndexMap<String, u8>,
    }
    let text = r#"{ "routes": { "shop": 1, "admin": 2, "zoo": 3, "blog": 4, "misc": 5 } }"#;
    let app: App = whole(&load_file::<App>(text).unwrap());
    assert_eq!(
        app.routes.keys().collect::<Vec<_>>(),
        ["shop", "admin", "zoo", "blog", "misc"]
    );
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Hosts {
    hosts: Vec<String>,
}

/// A list in text may have an item in square brackets.
#[test]
fn a_bracketed_address_is_a_list_item() {
    reads_as::<Hosts>(
        json!({}),
        &[("APP_HOSTS", "[::1]")],
        json!({ "hosts": ["[::1]"] }),
    );
}

/// A JSON list that is cut short is an error, not two odd items.
#[test]
fn a_cut_off_json_list_is_refused() {
    assert!(refusal::<Hosts>(json!({}), &[("APP_HOSTS", r#"["a","b""#)]).contains("hosts"));
}

/// A field whose type is an alias of `Option` may be left out.
#[test]
fn an_alias_of_option_is_optional() {
    type Label = Option<String>;
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        label: Label,
    }
    reads_as_serde::<App>(json!({}));
}

/// The schema of a `NonZeroU32` admits 1 and not 0.
#[test]
fn the_schema_of_a_non_zero_number_refuses_zero() {
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct App {
        workers: std::num::NonZeroU32,
    }
    assert!(schema_admits::<App>(&json!({ "workers": 1 })));
    assert!(!schema_admits::<App>(&json!({ "workers": 0 })));
}

/// The schema of an enum with `serde(other)` admits any word, as the load does.
#[test]
fn the_schema_of_an_open_enum_admits_other_words() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(rename_all = "lowercase")]
    enum Theme {
        Light,
        #[serde(other)]
        Unknown,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        theme: Theme,
    }
    reads_as_serde::<App>(json!({ "theme": "sepia" }));
    assert!(schema_admits::<App>(&json!({ "theme": "sepia" })));
}

#[derive(Debug, Deserialize, PartialEq)]
struct Tree(Vec<Tree>);

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct App {
    tree: Tree,
}

/// Text that is no tree is an error, not a stack overflow.
#[test]
fn text_for_a_recursive_list_is_an_error() {
    reads_as::<App>(
        json!({}),
        &[("APP_TREE", "[[],[[]]]")],
        json!({ "tree": [[], [[]]] }),
    );
    assert!(refusal::<App>(json!({}), &[("APP_TREE", "oak")]).contains("tree"));
}
