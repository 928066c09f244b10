//! A defaulted tagged enum whose variants deny unknown fields and share some of them.

use std::time::Duration;

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Indexer {
    #[serde(default)]
    tidying: Tidying,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(tag = "plan", deny_unknown_fields)]
enum Tidying {
    #[serde(rename = "never")]
    Never,
    #[serde(rename = "capped")]
    Capped(Capped),
    #[serde(rename = "tiered", alias = "usual")]
    Tiered(Tiered),
}

impl Default for Tidying {
    fn default() -> Self {
        Self::Tiered(Tiered {
            width: six(),
            smallest_tier: 500,
            settle_time: a_day(),
        })
    }
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(deny_unknown_fields)]
struct Capped {
    #[serde(default = "six")]
    width: usize,
    #[serde(default = "six")]
    most_rounds: usize,
    #[serde(
        default = "a_day",
        deserialize_with = "from_words",
        serialize_with = "to_words"
    )]
    settle_time: Duration,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(deny_unknown_fields)]
struct Tiered {
    #[serde(default = "six")]
    width: usize,
    #[serde(default)]
    smallest_tier: usize,
    #[serde(
        default = "a_day",
        deserialize_with = "from_words",
        serialize_with = "to_words"
    )]
    settle_time: Duration,
}

fn six() -> usize {
    6
}

fn a_day() -> Duration {
    Duration::from_secs(86_400)
}

fn from_words<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    humantime_serde::deserialize(deserializer)
}

fn to_words<S: Serializer>(duration: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    humantime_serde::serialize(duration, serializer)
}

/// The document picks another variant than the default, and a variable sets one of its fields.
#[test]
fn an_indexers_settings_are_read() {
    let document =
        json!({ "tidying": { "plan": "capped", "most_rounds": 2, "settle_time": "3h" } });
    reads_as::<Indexer>(
        document.clone(),
        &[("APP_TIDYING__WIDTH", "9")],
        with(document, "tidying.width", json!(9)),
    );
}
