//! A name server with a remote enum, generic rules, externally tagged forwarders and a newtype with its own reader.

use std::collections::{BTreeSet, HashMap};
use std::net::SocketAddr;
use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::Arc;

use crate::support::*;

#[derive(Debug, PartialEq)]
enum Loudness {
    Silent,
    Normal,
    Chatty,
}

#[derive(Deserialize)]
#[serde(remote = "Loudness", rename_all = "lowercase")]
enum LoudnessShape {
    Silent,
    Normal,
    #[serde(alias = "loud")]
    Chatty,
}

const MEMO_SLOTS: fn() -> NonZeroUsize = || NonZeroUsize::new(512).unwrap();

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
struct Switchboard {
    stages: HashMap<Arc<str>, Stage<Test>>,
    forwarders: HashMap<Arc<str>, Forwarder>,
    #[serde(default = "MEMO_SLOTS")]
    memo_slots: NonZeroUsize,
    serve_at: SocketAddr,
    #[serde(with = "LoudnessShape")]
    loudness: Loudness,
    #[serde(default)]
    throttle: Throttle,
    #[serde(skip)]
    on_answer: Option<Arc<std::time::Instant>>,
}

#[derive(Configuration, Debug, Default, Deserialize, PartialEq)]
struct Throttle(#[serde(deserialize_with = "gap_in_micros")] Option<u32>);

fn gap_in_micros<'de, D: Deserializer<'de>>(from: D) -> Result<Option<u32>, D::Error> {
    Ok(Some(1_000_000 / NonZeroU32::deserialize(from)?.get()))
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Stage<T> {
    Straight(Vec<String>),
    Fork {
        when: T,
        yes: Vec<String>,
        no: Vec<String>,
    },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Test {
    Always,
    Suffix(Vec<String>),
    Country {
        among: BTreeSet<String>,
        #[serde(default)]
        of_asker: bool,
    },
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Forwarder {
    Race(Vec<String>),
    Plain { peer: SocketAddr, wait_secs: u64 },
    Sealed { link: String, wait_secs: u64 },
}

fn document() -> Value {
    json!({
        "serve_at": "127.0.0.1:5300", "loudness": "normal",
        "stages": { "first": { "when": { "suffix": ["lan"] }, "yes": ["home"], "no": ["away"] }, "last": ["stop"] },
        "forwarders": { "home": { "plain": { "peer": "192.0.2.1:53", "wait_secs": 2 } }, "away": { "race": ["home"] } },
    })
}

#[test]
fn variables_pass_through_remote_and_newtype_readers() {
    let expected = with(
        with(document(), "loudness", json!("loud")),
        "throttle",
        json!(250),
    );
    let environment = reads_as::<Switchboard>(
        document(),
        &[("APP_LOUDNESS", "loud"), ("APP_THROTTLE", "250")],
        expected,
    );
    assert_eq!(
        environment.require(Switchboard::keys().loudness()),
        Ok(Loudness::Chatty)
    );
    assert_eq!(
        environment.require(Switchboard::keys().throttle()),
        Ok(Throttle(Some(4000)))
    );
    assert_eq!(
        environment.require(Switchboard::keys().memo_slots()),
        Ok(MEMO_SLOTS())
    );
}

#[test]
fn a_second_file_changes_a_forwarders_variant_and_a_variable_tunes_it() {
    let upper = json!({ "forwarders": { "home": { "sealed": { "link": "https://n.test", "wait_secs": 4 } } } });
    let expected = with(
        document(),
        "forwarders.home",
        json!({ "sealed": { "link": "https://n.test", "wait_secs": 8 } }),
    );
    let environment = layers_read_as::<Switchboard>(
        &[document(), upper],
        &[("APP_FORWARDERS__HOME__SEALED__WAIT_SECS", "8")],
        expected,
    );
    assert_eq!(
        environment.require(Switchboard::keys().throttle()),
        Ok(Throttle(None))
    );
}

#[test]
fn a_second_file_changes_a_variant_inside_an_untagged_stage() {
    let test = json!({ "country": { "among": ["NZ"] } });
    let upper = json!({ "stages": { "first": { "when": test } } });
    layers_read_as::<Switchboard>(
        &[document(), upper],
        &[],
        with(document(), "stages.first.when", test),
    );
}

#[test]
fn variables_give_lists_inside_untagged_stages() {
    let pairs = [
        ("APP_STAGES__FIRST__YES", "home,away"),
        ("APP_STAGES__FIRST__NO", "stop"),
        ("APP_STAGES__LAST", "away,stop"),
    ];
    let expected = with(
        with(document(), "stages.first.yes", json!(["home", "away"])),
        "stages.first.no",
        json!(["stop"]),
    );
    reads_as::<Switchboard>(
        document(),
        &pairs,
        with(expected, "stages.last", json!(["away", "stop"])),
    );
}
