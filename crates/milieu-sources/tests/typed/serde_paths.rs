//! Whatever serde takes in its attributes compiles here too, and means the same.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use crate::support::*;

#[derive(Debug, Deserialize, PartialEq)]
struct Pool {
    size: u8,
}

/// It has `Serialize` and `FromStr`, and no `Display`.
#[derive(Debug, PartialEq, Serialize)]
struct Level(usize);

impl FromStr for Level {
    type Err = String;

    fn from_str(stars: &str) -> Result<Self, String> {
        Ok(Self(stars.len()))
    }
}

mod as_text {
    use super::*;

    pub fn serialize<T: Display, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(value)
    }

    pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
        from: D,
    ) -> Result<T, D::Error> {
        let text = String::deserialize(from)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Modules {
    #[serde(with = "serde_with::rust::maps_duplicate_key_is_error")]
    pools: BTreeMap<String, Pool>,
    #[serde(with = "as_text")]
    level: Level,
    #[serde(with = "as_text")]
    port: u16,
    #[serde(with = "humantime_serde")]
    waits: Option<Duration>,
}

fn modules() -> Value {
    json!({ "pools": { "main": { "size": 4 } }, "level": "**", "port": "80", "waits": "1s" })
}

#[test]
fn the_serialize_of_a_module_need_not_fit_the_field() {
    reads_as_serde::<Modules>(modules());
}

#[test]
fn a_write_goes_through_a_module_that_fits_and_otherwise_asks_for_serialize_with() {
    let environment = load::<Modules>(modules(), &[]).unwrap();
    let keys = Modules::keys();
    environment.upsert(keys.port(), 81).unwrap();
    environment
        .upsert(keys.waits(), Some(Duration::from_secs(60)))
        .unwrap();
    assert_eq!(environment.require("port"), Ok(json!("81")));
    assert_eq!(environment.require("waits"), Ok(json!("1m")));

    let error = environment.upsert(keys.level(), Level(5)).unwrap_err();
    assert!(
        error.to_string().contains("Add a `serialize_with`"),
        "{error}"
    );
    assert_eq!(environment.require(keys.level()), Ok(Level(2)));
}

#[test]
fn a_function_may_have_a_qualified_path() {
    #[derive(Configuration, Debug, Default, Deserialize, PartialEq)]
    #[serde(default = "<Shop as Default>::default")]
    struct Shop {
        #[serde(default = "<Vec<String>>::new")]
        hosts: Vec<String>,
        #[serde(deserialize_with = "<u8 as Deserialize>::deserialize")]
        #[serde(serialize_with = "<u8 as Serialize>::serialize")]
        size: u8,
    }
    reads_as_serde::<Shop>(json!({}));
    reads_as_serde::<Shop>(json!({ "size": 1 }));
}

#[test]
fn a_second_name_for_deserializing_is_an_alias() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    enum Mode {
        #[serde(rename(deserialize = "quick", deserialize = "fast"))]
        Quick { factor: u8 },
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Shop {
        #[serde(rename(deserialize = "title"))]
        #[serde(rename(deserialize = "heading"))]
        name: String,
        mode: Mode,
    }
    reads_as_serde::<Shop>(json!({ "title": "a", "mode": { "quick": { "factor": 1 } } }));
    reads_as_serde::<Shop>(json!({ "heading": "a", "mode": { "fast": { "factor": 1 } } }));
    assert_eq!(Shop::keys().name().to_string(), "title");
}
