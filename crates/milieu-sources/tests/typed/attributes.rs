//! Serde's attributes, and names that the derive must leave alone.

use std::time::Duration;

use serde_with::{DisplayFromStr, DurationSeconds, serde_as};

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct App {
    #[serde(default, alias = "per_page")]
    page_size: u32,
}

/// A value under a field's old name reaches the struct and the key.
#[test]
fn an_alias_is_honoured() {
    let environment = reads_as_serde::<App>(json!({ "per_page": 30 }));
    assert_eq!(environment.require(App::keys().page_size()), Ok(30));
}

#[derive(Configuration, Deserialize)]
#[milieu(no_keys_method)]
struct Signing {
    current: String,
    previous: String,
}

impl Signing {
    fn keys(&self) -> [&str; 2] {
        [&self.current, &self.previous]
    }
}

/// When asked to, the derive leaves the name `keys` to the struct's own method.
#[test]
fn a_struct_may_have_its_own_keys_method() {
    let signing = read::<Signing>(json!({ "current": "b", "previous": "a" }), &[]);
    assert_eq!(signing.keys(), ["b", "a"]);
}

#[derive(Debug, Deserialize, PartialEq)]
struct ApiKeys {
    maps: String,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Api {
    credentials: ApiKeys,
}

/// The derive's own names do not hide the app's types.
#[test]
fn a_field_may_have_a_type_named_after_the_struct() {
    reads_as_serde::<Api>(json!({ "credentials": { "maps": "m1" } }));
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Menu {
    title: String,
    #[serde(default)]
    children: Vec<Self>,
}

/// A field's type may name the struct as `Self`.
#[test]
fn a_field_may_hold_a_list_of_self() {
    reads_as_serde::<Menu>(json!({ "title": "Shop", "children": [{ "title": "Ferns" }] }));
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Poller {
    #[serde(with = "humantime_serde")]
    every: Duration,
    #[serde(default, with = "humantime_serde")]
    give_up_after: Option<Duration>,
}

/// Fields read through `humantime_serde` compile, and take documents and variables.
#[test]
fn humantime_fields_are_read() {
    let environment = reads_as::<Poller>(
        json!({ "every": "90s" }),
        &[("APP_GIVE_UP_AFTER", "2h")],
        json!({ "every": "90s", "give_up_after": "2h" }),
    );
    assert_eq!(
        environment.require(Poller::keys().every()),
        Ok(Duration::from_secs(90))
    );
}

#[derive(Configuration, Deserialize)]
struct Filter {
    #[serde(with = "serde_regex")]
    allow: regex::Regex,
}

/// A pattern is compiled from its variable, and a broken one fails the load by name.
#[test]
fn a_pattern_is_read_or_refused() {
    assert!(
        read::<Filter>(json!({}), &[("APP_ALLOW", "^ab+$")])
            .allow
            .is_match("abb")
    );
    assert!(refusal::<Filter>(json!({ "allow": "(" }), &[]).contains("allow"));
}

#[serde_as]
#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Lease {
    #[serde_as(as = "DurationSeconds<u64>")]
    lifetime: Duration,
    #[serde_as(as = "DisplayFromStr")]
    tenant: u64,
}

/// `serde_as` fields compile, and take documents and variables.
#[test]
fn serde_as_fields_are_read() {
    reads_as::<Lease>(
        json!({ "lifetime": 60, "tenant": "41" }),
        &[("APP_LIFETIME", "900")],
        json!({ "lifetime": 900, "tenant": "41" }),
    );
}
