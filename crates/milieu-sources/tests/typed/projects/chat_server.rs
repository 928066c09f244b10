//! A chat server with one port or several, an externally tagged relay, and a flattened map for unknown settings.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::sync::Arc;

use crate::support::*;
use serde::de::IgnoredAny;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Parlour {
    house_name: Arc<str>,
    #[serde(default = "loopback")]
    listen_on: IpAddr,
    #[serde(default = "usual_ports")]
    ports: Ports,
    #[serde(default)]
    relay: Relay,
    #[serde(default, alias = "memo_size")]
    memo_megabytes: f64,
    #[serde(default = "Vec::new")]
    friends: Vec<Arc<str>>,
    #[serde(flatten)]
    leftovers: BTreeMap<String, IgnoredAny>,
}

fn loopback() -> IpAddr {
    [127, 0, 0, 1].into()
}
fn usual_ports() -> Ports {
    Ports {
        numbers: OneOrMore::One(6100),
    }
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(transparent)]
struct Ports {
    numbers: OneOrMore,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum OneOrMore {
    One(u16),
    More(Vec<u16>),
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Relay {
    #[default]
    Direct,
    Always {
        through: String,
    },
    PerHouse(Vec<Detour>),
}

#[derive(Debug, Deserialize, PartialEq)]
struct Detour {
    through: String,
    #[serde(default)]
    only_for: Vec<String>,
}

fn document() -> Value {
    json!({ "house_name": "parlour.test", "relay": { "always": { "through": "socks://a.test" } }, "memo_size": 64, "old_knob": 1 })
}

#[test]
fn lists_come_from_commas_and_only_unknown_settings_are_left_over() {
    let pairs = [
        ("APP_PORTS", "6100,6101"),
        ("APP_FRIENDS", "a.test"),
        ("APP_LISTEN_ON", "::1"),
    ];
    let expected = with(
        with(document(), "ports", json!([6100, 6101])),
        "friends",
        json!(["a.test"]),
    );
    let environment = reads_as::<Parlour>(
        document(),
        &pairs,
        with(expected, "listen_on", json!("::1")),
    );
    let parlour = whole::<Parlour>(&environment);
    assert_eq!(
        environment.require(Parlour::keys().ports()),
        Ok(parlour.ports)
    );
    assert_eq!(
        environment.require(Parlour::keys().memo_megabytes()),
        Ok(64.0)
    );
    assert_eq!(
        environment.require(Parlour::keys().leftovers()),
        Ok(parlour.leftovers)
    );
}

#[test]
fn variables_choose_a_variant_that_holds_a_list() {
    let pairs = [
        ("APP_RELAY__PER_HOUSE__0__THROUGH", "socks://b.test"),
        ("APP_RELAY__PER_HOUSE__0__ONLY_FOR", "*.x,*.y"),
    ];
    let relay =
        json!({ "per_house": [{ "through": "socks://b.test", "only_for": ["*.x", "*.y"] }] });
    let environment = reads_as::<Parlour>(document(), &pairs, with(document(), "relay", relay));
    assert_eq!(
        environment.require(Parlour::keys().relay()),
        Ok(whole::<Parlour>(&environment).relay)
    );
}

#[test]
fn a_variable_under_the_new_name_overrides_a_file_under_the_old_one() {
    let pairs = [
        ("APP_MEMO_MEGABYTES", "0.5"),
        ("APP_RELAY", "direct"),
        ("APP_PORTS", "443"),
    ];
    let expected =
        json!({ "house_name": "parlour.test", "memo_megabytes": 0.5, "ports": 443, "old_knob": 1 });
    let environment = reads_as::<Parlour>(document(), &pairs, expected);
    assert_eq!(
        environment.require(Parlour::keys().memo_megabytes()),
        Ok(0.5)
    );
}

#[test]
fn indexed_variables_make_an_untagged_list() {
    let pairs = [("APP_PORTS__0", "80"), ("APP_PORTS__1", "443")];
    reads_as::<Parlour>(
        document(),
        &pairs,
        with(document(), "ports", json!([80, 443])),
    );
}
