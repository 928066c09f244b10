//! A database with kebab-case defaults, tagged variants that flatten a struct, and fields that are not written back.

use std::time::Duration;

use crate::support::*;
use bytesize::ByteSize;

#[derive(Configuration, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(default, rename_all = "kebab-case")]
struct Ledger {
    at_rest: AtRest,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(default, rename_all = "kebab-case")]
struct AtRest {
    #[serde(with = "cipher_name")]
    block_cipher: u16,
    #[serde(with = "humantime_serde")]
    renew_every: Duration,
    journal_limit: ByteSize,
    root_secret: Keeper,
    former_secret: Keeper,
    #[serde(skip_serializing)]
    exempt_folders: Vec<String>,
}

impl Default for AtRest {
    fn default() -> Self {
        Self {
            block_cipher: 128,
            renew_every: Duration::from_secs(3600),
            journal_limit: ByteSize(1_234_567),
            root_secret: Keeper::Drive {
                drive: Drive {
                    location: "/var/root".into(),
                },
            },
            former_secret: Keeper::Absent,
            exempt_folders: vec!["scratch".into()],
        }
    }
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(tag = "held-by", rename_all = "kebab-case")]
enum Keeper {
    Absent,
    Drive {
        #[serde(flatten)]
        drive: Drive,
    },
    KeyService {
        #[serde(flatten)]
        service: Service,
    },
}

#[derive(Configuration, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(default)]
struct Drive {
    location: String,
}

#[derive(Configuration, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(default, rename_all = "kebab-case")]
struct Service {
    secret_number: String,
    location: String,
    wait_secs: u32,
}

mod cipher_name {
    use super::*;
    pub fn serialize<S: Serializer>(bits: &u16, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&format!("block{bits}"))
    }
    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<u16, D::Error> {
        let name = String::deserialize(from)?;
        name.strip_prefix("block")
            .and_then(|bits| bits.parse().ok())
            .ok_or(serde::de::Error::custom("no such cipher"))
    }
}

fn document() -> Value {
    json!({ "at-rest": { "block-cipher": "block256", "renew-every": "14days", "journal-limit": "4 MiB" } })
}

#[test]
fn defaults_are_exactly_those_of_serde() {
    let environment =
        reads_as_serde::<Ledger>(json!({ "at-rest": { "block-cipher": "block256" } }));
    let at_rest = whole::<Ledger>(&environment).at_rest;
    assert_eq!(
        environment.require(Ledger::keys().at_rest().journal_limit()),
        Ok(at_rest.journal_limit)
    );
    assert_eq!(
        environment.require(Ledger::keys().at_rest().exempt_folders()),
        Ok(at_rest.exempt_folders)
    );
}

#[test]
fn variables_fill_a_struct_flattened_into_a_variant() {
    let pairs = [
        ("APP_AT_REST__FORMER_SECRET__HELD_BY", "key-service"),
        ("APP_AT_REST__FORMER_SECRET__SECRET_NUMBER", "8841"),
        ("APP_AT_REST__FORMER_SECRET__WAIT_SECS", "9"),
        ("APP_AT_REST__RENEW_EVERY", "2h"),
    ];
    let keeper = json!({ "held-by": "key-service", "secret-number": "8841", "wait-secs": 9 });
    let expected = with(
        with(document(), "at-rest.former-secret", keeper),
        "at-rest.renew-every",
        json!("2h"),
    );
    let environment = reads_as::<Ledger>(document(), &pairs, expected);
    let at_rest = whole::<Ledger>(&environment).at_rest;
    assert_eq!(
        environment.require(Ledger::keys().at_rest().former_secret()),
        Ok(at_rest.former_secret)
    );
    assert_eq!(
        environment.require(Ledger::keys().at_rest().block_cipher()),
        Ok(256)
    );
}

#[test]
fn another_variant_inherits_nothing_from_the_default_one() {
    reads_as_serde::<Ledger>(with(
        document(),
        "at-rest.root-secret",
        json!({ "held-by": "key-service", "secret-number": "k" }),
    ));
}

#[test]
fn an_unknown_cipher_is_refused_with_its_variable() {
    let error = refusal::<Ledger>(document(), &[("APP_AT_REST__BLOCK_CIPHER", "rot13")]);
    assert!(
        error.contains("app_at_rest__block_cipher") && error.contains("at-rest.block-cipher"),
        "{error}"
    );
}
