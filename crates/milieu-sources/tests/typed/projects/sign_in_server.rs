//! A sign-in server with untagged sockets, and secrets that are flattened enums, one of them optional.

use std::path::PathBuf;

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Gatehouse {
    #[serde(default)]
    doors: Vec<Door>,
    #[serde(default = "staff_socket")]
    staff: Socket,
    seal: Option<Seal>,
    outside_name: String,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Door {
    offers: Vec<Offer>,
    sockets: Vec<Socket>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(tag = "page", rename_all = "lowercase")]
enum Offer {
    Pulse,
    Forms,
    Assets { max_age: u32 },
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum Socket {
    Split {
        machine: Option<String>,
        number: u16,
    },
    Joined {
        endpoint: String,
    },
    Local {
        node: PathBuf,
    },
    Inherited {
        handle: usize,
        #[serde(default)]
        stream: bool,
    },
}

fn staff_socket() -> Socket {
    Socket::Split {
        machine: None,
        number: 7001,
    }
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Seal {
    #[serde(flatten)]
    chain: Chain,
    #[serde(flatten)]
    phrase: Option<Phrase>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Chain {
    Chain(String),
    ChainPath(PathBuf),
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Phrase {
    Phrase(String),
    PhrasePath(PathBuf),
}

fn document() -> Value {
    json!({
        "outside_name": "gate.test",
        "doors": [{ "offers": [{ "page": "forms" }, { "page": "assets", "max_age": 60 }], "sockets": [{ "number": 7000 }] }],
        "seal": { "chain": "PEM", "phrase": "sample" },
    })
}

#[test]
fn variables_reach_into_lists_of_enums() {
    let pairs = [
        ("APP_DOORS__0__OFFERS__1__MAX_AGE", "5"),
        ("APP_DOORS__0__SOCKETS__1__HANDLE", "3"),
    ];
    let expected = with(document(), "doors.0.offers.1.max_age", json!(5));
    let expected = with(
        expected,
        "doors.0.sockets",
        json!([{ "number": 7000 }, { "handle": 3 }]),
    );
    let environment = reads_as::<Gatehouse>(document(), &pairs, expected);
    let gatehouse = whole::<Gatehouse>(&environment);
    assert_eq!(
        environment.require(Gatehouse::keys().doors()),
        Ok(gatehouse.doors)
    );
    assert_eq!(
        environment.require(Gatehouse::keys().staff()),
        Ok(gatehouse.staff)
    );
}

#[test]
fn a_given_socket_replaces_a_default_of_an_earlier_variant() {
    reads_as_serde::<Gatehouse>(with(document(), "staff", json!({ "node": "/run/staff" })));
}

#[test]
fn a_higher_layer_moves_both_secrets_into_files() {
    let upper = json!({ "seal": { "chain_path": "/etc/chain" } });
    let expected = with(
        document(),
        "seal",
        json!({ "chain_path": "/etc/chain", "phrase_path": "/etc/phrase" }),
    );
    let environment = layers_read_as::<Gatehouse>(
        &[document(), upper],
        &[("APP_SEAL__PHRASE_PATH", "/etc/phrase")],
        expected,
    );
    let seal = whole::<Gatehouse>(&environment).seal.unwrap();
    assert_eq!(
        environment.require(Gatehouse::keys().seal().chain()),
        Ok(seal.chain)
    );
    assert_eq!(
        environment.get(Gatehouse::keys().seal().phrase()),
        Ok(seal.phrase)
    );
}

#[test]
fn a_higher_layer_chooses_a_later_untagged_variant() {
    let lower = with(document(), "staff", json!({ "number": 7002 }));
    reads_as::<Gatehouse>(
        lower,
        &[("APP_STAFF__NODE", "/run/staff")],
        with(document(), "staff", json!({ "node": "/run/staff" })),
    );
}
