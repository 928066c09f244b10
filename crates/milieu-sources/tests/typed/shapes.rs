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

#[test]
fn text_for_a_derived_recursive_list_is_an_error_too() {
    #[derive(Configuration, Deserialize)]
    struct Branches(Vec<Branches>);
    #[derive(Deserialize)]
    #[serde(tag = "kind")]
    enum Wood {
        Living { tree: Tree },
    }
    #[derive(Configuration, Deserialize)]
    struct Park {
        branches: Option<Branches>,
        wood: Option<Wood>,
    }
    assert!(refusal::<Park>(json!({}), &[("APP_BRANCHES", "oak")]).contains("branches"));
    assert!(
        refusal::<Park>(json!({ "wood": { "kind": "Living", "tree": "oak" } }), &[])
            .contains("wood")
    );
}

#[test]
fn text_that_was_meant_as_json_is_never_split_at_commas() {
    for broken in [
        r#"["a""#,
        "[1, 2",
        "[a, b]",
        "[a]",
        "['a']",
        r#""a","b"]"#,
        r#"[["a"],["b"]"#,
        r#"{"a":1,"b":2}"#,
        r#"["a"],"#,
    ] {
        assert!(
            refusal::<Hosts>(json!({}), &[("APP_HOSTS", broken)]).contains("a list"),
            "{broken}"
        );
    }
    for (text, items) in [
        ("[::1]:80, [::2]:80", json!(["[::1]:80", "[::2]:80"])),
        ("[::1],[::2]", json!(["[::1]", "[::2]"])),
        ("[bot] hi, a", json!(["[bot] hi", "a"])),
    ] {
        reads_as::<Hosts>(json!({}), &[("APP_HOSTS", text)], json!({ "hosts": items }));
    }
}

#[test]
fn a_struct_may_be_given_as_the_list_of_its_values() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Point {
        x: u8,
        y: u8,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Map {
        centre: Point,
        wait: std::time::Duration,
    }
    let environment = reads_as_serde::<Map>(json!({ "centre": [1, 2], "wait": [3, 0] }));
    assert_eq!(environment.require(Map::keys().centre().y()), Ok(2));
}

#[test]
fn a_typed_write_reads_back_the_same_or_is_refused() {
    use std::time::Duration;

    #[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
    #[serde(rename_all(serialize = "UPPERCASE"))]
    struct Price {
        #[serde(with = "cents", rename(serialize = "chf"))]
        fee: u64,
        #[serde(default = "some_note", skip_serializing_if = "Option::is_none")]
        note: Option<String>,
    }
    fn some_note() -> Option<String> {
        Some("net".into())
    }
    #[serde_with::serde_as]
    #[derive(Configuration, Deserialize)]
    struct App {
        price: Option<Price>,
        #[serde(default, with = "humantime_serde")]
        wait: Option<Duration>,
        #[serde(default)]
        #[serde_as(as = "serde_with::DurationMilliSeconds<u64>")]
        pause: Duration,
        #[serde(default)]
        limit: bytesize::ByteSize,
    }
    let keys = App::keys();
    let environment = load::<App>(json!({}), &[]).unwrap();
    environment
        .upsert(
            keys.price(),
            Price {
                fee: 500,
                note: None,
            },
        )
        .unwrap();
    environment
        .upsert(keys.wait(), Some(Duration::from_secs(90)))
        .unwrap();
    environment
        .upsert(keys.pause(), Duration::from_secs(2))
        .unwrap();
    let app = whole::<App>(&environment);
    assert_eq!(
        app.price,
        Some(Price {
            fee: 500,
            note: None
        })
    );
    assert_eq!(
        (app.wait, app.pause),
        (Some(Duration::from_secs(90)), Duration::from_secs(2))
    );

    let rounded = environment
        .upsert(keys.limit(), bytesize::ByteSize::mb(10))
        .unwrap_err();
    assert!(
        rounded.to_string().contains("would not read back the same"),
        "{rounded}"
    );
    assert!(environment.upsert(keys.price().fee(), 550).is_err());
}

#[test]
fn the_schema_of_a_derived_enum_asks_for_each_variants_fields_unless_the_default_has_them() {
    #[derive(Configuration, Deserialize)]
    #[serde(tag = "kind", rename_all = "lowercase")]
    enum Store {
        Disk {
            folder: String,
            size: u8,
        },
        Cloud {
            bucket: String,
        },
        #[serde(other)]
        Nothing,
    }
    fn disk() -> Store {
        Store::Disk {
            folder: "a".into(),
            size: 1,
        }
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "disk")]
        store: Store,
    }
    for (store, is_valid) in [
        (json!({ "size": 2 }), true),
        (json!({ "kind": "cloud", "bucket": "b" }), true),
        (json!({ "kind": "tape" }), true),
        (json!({ "kind": "cloud" }), false),
        (json!({ "kind": "disk", "size": -1 }), false),
    ] {
        let document = json!({ "store": store });
        assert_eq!(
            (
                schema_admits::<App>(&document),
                load::<App>(document.clone(), &[]).is_ok()
            ),
            (is_valid, is_valid),
            "{document}"
        );
    }
}
