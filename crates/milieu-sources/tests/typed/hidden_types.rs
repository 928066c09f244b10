//! Variables inside tagged enums and `flatten`.

use crate::support::*;

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Queue {
    Broker {
        url: String,
        #[serde(default)]
        max_workers: u32,
        dead_letter: Option<String>,
    },
    Inline,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Jobs {
    queue: Queue,
}

fn broker() -> Value {
    json!({ "queue": { "kind": "broker", "url": "amqp://queue.test" } })
}

/// A variable sets a tagged variant's defaulted field that the document leaves out.
#[test]
fn a_variable_sets_a_defaulted_field_of_a_tagged_variant() {
    reads_as::<Jobs>(
        broker(),
        &[("APP_QUEUE__MAX_WORKERS", "8")],
        with(broker(), "queue.max_workers", json!(8)),
    );
}

/// A variable sets a tagged variant's optional field that the document leaves out.
#[test]
fn a_variable_sets_an_optional_field_of_a_tagged_variant() {
    reads_as::<Jobs>(
        broker(),
        &[("APP_QUEUE__DEAD_LETTER", "lost")],
        with(broker(), "queue.dead_letter", json!("lost")),
    );
}

/// A variable overrides a tagged variant's number that the document has.
#[test]
fn a_variable_overrides_a_given_field_of_a_tagged_variant() {
    let document = with(broker(), "queue.max_workers", json!(2));
    reads_as::<Jobs>(
        document,
        &[("APP_QUEUE__MAX_WORKERS", "8")],
        with(broker(), "queue.max_workers", json!(8)),
    );
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Relay {
    host: String,
    port: u16,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Mail {
    sender: String,
    #[serde(flatten)]
    relay: Option<Relay>,
}

/// A flattened optional section is present when its number arrives as text.
#[test]
fn a_flattened_option_takes_a_number_as_text() {
    let document = json!({ "sender": "shop", "host": "mail.test" });
    reads_as::<Mail>(
        document.clone(),
        &[("APP_PORT", "587")],
        with(document, "port", json!(587)),
    );
}

/// A flattened optional section is absent when none of its fields is given.
#[test]
fn a_flattened_option_may_be_absent() {
    reads_as_serde::<Mail>(json!({ "sender": "shop" }));
}

/// A variable sets a flattened optional field of a list's item.
#[test]
fn a_variable_reaches_a_flattened_field_in_a_list() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Limits {
        max_idle: Option<u32>,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Upstream {
        name: String,
        #[serde(flatten)]
        limits: Limits,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        upstreams: Vec<Upstream>,
    }
    let document = json!({ "upstreams": [{ "name": "a" }, { "name": "b" }] });
    reads_as::<App>(
        document.clone(),
        &[("APP_UPSTREAMS__1__MAX_IDLE", "4")],
        with(document, "upstreams.1.max_idle", json!(4)),
    );
}

/// A flattened map takes only the members that no field claims.
#[test]
fn a_flattened_map_is_not_handed_its_siblings() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Prices {
        currency: String,
        #[serde(flatten)]
        items: std::collections::BTreeMap<String, u32>,
    }
    reads_as_serde::<Prices>(json!({ "currency": "EUR", "fern": 12, "moss": 4 }));
}

#[test]
fn a_wrong_value_in_a_tagged_variant_is_named_with_its_variable() {
    let error = refusal::<Jobs>(broker(), &[("APP_QUEUE__MAX_WORKERS", "lots")]);
    assert!(
        error.contains("queue.max_workers") && error.contains("app_queue__max_workers"),
        "{error}"
    );
    assert!(
        error.contains("a whole number") && !error.contains("lots"),
        "{error}"
    );
}

#[test]
fn a_variable_names_a_variant_in_any_spelling_and_the_other_variants_fields_go() {
    reads_as::<Jobs>(
        broker(),
        &[("APP_QUEUE__KIND", "INLINE")],
        json!({ "queue": { "kind": "inline" } }),
    );
}

#[test]
fn a_wrong_value_in_a_flattened_option_is_an_error_and_not_none() {
    let error = refusal::<Mail>(
        json!({ "sender": "shop", "host": "mail.test" }),
        &[("APP_PORT", "smtp")],
    );
    assert!(error.contains("app_port"), "{error}");
}

#[test]
fn a_variable_reaches_a_plain_flattened_option_and_a_field_beside_a_catch_all() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Tls {
        tls_port: u16,
    }
    #[derive(Debug, Deserialize, PartialEq)]
    struct Listener {
        max_body: Option<u32>,
        #[serde(flatten)]
        tls: Option<Tls>,
        #[serde(flatten)]
        extra: std::collections::BTreeMap<String, Value>,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        listener: Listener,
    }
    reads_as::<App>(
        json!({}),
        &[
            ("APP_LISTENER__MAX_BODY", "9"),
            ("APP_LISTENER__TLS_PORT", "443"),
            ("APP_LISTENER__NOTE", "7"),
        ],
        json!({ "listener": { "max_body": 9, "tls_port": 443, "note": "7" } }),
    );
}

#[test]
fn conversion_does_not_depend_on_how_a_type_words_its_errors() {
    #[derive(Debug, PartialEq)]
    struct Degrees(i64);
    impl<'de> Deserialize<'de> for Degrees {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            struct OnlyNegative;
            impl serde::de::Visitor<'_> for OnlyNegative {
                type Value = Degrees;
                fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                    f.write_str("some frost")
                }
                fn visit_i64<E>(self, degrees: i64) -> Result<Degrees, E> {
                    Ok(Degrees(degrees))
                }
            }
            deserializer.deserialize_any(OnlyNegative)
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Freezer {
        target: Degrees,
    }
    reads_as::<Freezer>(
        json!({}),
        &[("APP_TARGET", "-18")],
        json!({ "target": -18 }),
    );
}

#[test]
fn a_number_that_an_untagged_enum_refuses_does_not_become_its_text() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Workers {
        Count(u8),
        Named(String),
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        workers: Workers,
    }
    assert!(refusal::<App>(json!({ "workers": 300 }), &[]).contains("workers"));
}

#[test]
fn a_higher_layer_changes_the_variant_of_an_enum_inside_a_plain_tagged_enum() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(rename_all = "lowercase")]
    enum Access {
        Token(String),
        Login(String),
    }
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(tag = "kind")]
    enum Outlet {
        Http {
            access: Access,
            headers: std::collections::BTreeMap<String, String>,
        },
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        outlet: Outlet,
    }
    reads_as::<App>(
        json!({ "outlet": { "kind": "Http", "access": { "token": "t" }, "headers": { "a": "1" } } }),
        &[
            ("APP_OUTLET__ACCESS__LOGIN", "ada"),
            ("APP_OUTLET__HEADERS__B", "2"),
        ],
        json!({ "outlet": { "kind": "Http", "access": { "login": "ada" }, "headers": { "a": "1", "b": "2" } } }),
    );
}

#[test]
fn a_variable_goes_to_the_first_untagged_variant_that_takes_it_and_a_files_text_stays_text() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(untagged)]
    enum Setting {
        Switch(bool),
        Amount(f64),
        Word(String),
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        setting: Setting,
    }
    for (text, value) in [
        ("false", json!(false)),
        ("1", json!(1)),
        ("-0.5", json!(-0.5)),
        ("007", json!("007")),
        ("2.10", json!("2.10")),
        ("no", json!("no")),
    ] {
        reads_as::<App>(
            json!({}),
            &[("APP_SETTING", text)],
            json!({ "setting": value }),
        );
        reads_as_serde::<App>(json!({ "setting": text }));
    }
}

#[test]
fn a_variable_finds_the_right_one_of_two_twins_in_a_plain_struct() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Login {
        username: Option<String>,
        user_name: Option<String>,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Shop {
        login: Login,
    }
    for (variable, field) in [
        ("APP_LOGIN__USER_NAME", "user_name"),
        ("APP_LOGIN__USERNAME", "username"),
    ] {
        reads_as::<Shop>(
            json!({}),
            &[(variable, "ann")],
            json!({ "login": { field: "ann" } }),
        );
    }
}

#[test]
fn past_what_can_be_found_by_trying_the_error_says_to_derive_configuration() {
    #[derive(Deserialize)]
    struct Limits {
        #[serde(flatten)]
        by_name: std::collections::HashMap<String, u32>,
        zone: String,
    }
    #[derive(Configuration, Deserialize)]
    struct Shop {
        limits: Limits,
    }
    let names: Vec<String> = (0..400).map(|it| format!("APP_LIMITS__K{it}")).collect();
    let mut pairs: Vec<(&str, &str)> = names.iter().map(|it| (it.as_str(), "7")).collect();
    pairs.push(("APP_LIMITS__ZONE", "eu"));
    assert!(refusal::<Shop>(json!({}), &pairs).contains("derive `configuration`"));
}
