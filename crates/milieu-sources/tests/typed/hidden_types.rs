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
