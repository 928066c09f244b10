//! A `Deserialize` that the app has written is never bypassed, whatever attributes the type has.

use std::collections::BTreeMap;

use serde::de::Error;

use crate::support::*;

#[derive(Configuration, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Percent(pub u8);

impl<'de> Deserialize<'de> for Percent {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u8::deserialize(deserializer)? {
            number @ ..=100 => Ok(Self(number)),
            _ => Err(D::Error::custom("is over 100")),
        }
    }
}

#[derive(Configuration, Debug, PartialEq, Serialize)]
#[serde(tag = "kind")]
pub enum Store {
    Disk { folder: String },
}

impl<'de> Deserialize<'de> for Store {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(tag = "kind")]
        enum Store {
            Disk { folder: String },
        }
        let Store::Disk { folder } = Store::deserialize(deserializer)?;
        let folder = format!("/srv/{folder}");
        Ok(Self::Disk { folder })
    }
}

#[derive(Configuration, Debug, PartialEq)]
pub struct Api {
    url: String,
}

mod raw {
    #[derive(serde::Deserialize)]
    pub struct Api {
        pub url: String,
    }
}

impl<'de> Deserialize<'de> for Api {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let url = raw::Api::deserialize(deserializer)?.url.to_uppercase();
        Ok(Self { url })
    }
}

#[derive(Configuration, Debug, PartialEq, Serialize)]
pub struct Quotas {
    #[serde(flatten)]
    by_user: BTreeMap<String, u8>,
}

impl<'de> Deserialize<'de> for Quotas {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut by_user = BTreeMap::deserialize(deserializer)?;
        by_user.insert("root".to_owned(), 255);
        Ok(Self { by_user })
    }
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Shop {
    discount: Option<Percent>,
    store: Option<Store>,
    api: Option<Api>,
    quotas: Option<Quotas>,
}

#[test]
fn a_transparent_newtype_keeps_its_limit() {
    let twenty = json!({ "discount": 20 });
    reads_as::<Shop>(json!({}), &[("APP_DISCOUNT", "20")], twenty);
    let error = refusal::<Shop>(json!({ "discount": 200 }), &[]);
    assert!(
        error.contains("discount") && error.contains("is over 100"),
        "{error}"
    );
}

#[test]
fn a_tagged_enum_keeps_its_rule() {
    reads_as_serde::<Shop>(json!({ "store": { "kind": "Disk", "folder": "carts" } }));
}

#[test]
fn a_struct_with_a_flattened_field_keeps_its_rule() {
    reads_as_serde::<Shop>(json!({ "quotas": { "ann": 1 } }));
}

#[test]
fn a_helper_of_the_same_name_does_not_hide_it() {
    let environment = reads_as_serde::<Shop>(json!({ "api": { "url": "/api" } }));
    assert_eq!(
        environment.require(Shop::keys().api().url()).unwrap(),
        "/API"
    );
}

#[test]
fn nor_does_a_remote_helper_that_makes_the_very_type() {
    #[derive(Configuration, Debug, PartialEq)]
    struct Port {
        number: u16,
    }
    // Its name is as long as the type's.
    #[derive(Deserialize)]
    #[serde(remote = "Port", rename = "Port")]
    struct Trop {
        number: u16,
    }
    impl<'de> Deserialize<'de> for Port {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let number = Trop::deserialize(deserializer)?.number.max(1024);
            Ok(Self { number })
        }
    }
    assert_eq!(read::<Port>(json!({ "number": 80 }), &[]).number, 1024);
}

#[test]
fn a_transparent_newtype_may_have_a_form_of_its_own() {
    #[derive(Configuration, Debug, PartialEq)]
    #[serde(transparent)]
    struct Share(u8);
    impl<'de> Deserialize<'de> for Share {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let text = String::deserialize(deserializer)?;
            let digits = text
                .strip_suffix('%')
                .ok_or(D::Error::custom("lacks its %"))?;
            digits.parse().map(Self).map_err(D::Error::custom)
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        share: Share,
    }
    reads_as_serde::<App>(json!({ "share": "20%" }));
    assert!(refusal::<App>(json!({ "share": 20 }), &[]).contains("lacks its %"));
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Pool {
    host: String,
    #[milieu(default = 4)]
    size: u8,
    #[milieu(default = 30)]
    idle: Option<u8>,
}

#[test]
fn the_defaults_inside_a_transparent_newtype_hold() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    #[serde(transparent)]
    struct Pools(Vec<Pool>);
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        pools: Pools,
    }
    let in_full = json!({ "pools": [{ "host": "a", "size": 4, "idle": 30 }] });
    reads_as::<App>(json!({ "pools": [{ "host": "a" }] }), &[], in_full.clone());
    reads_as::<App>(
        json!({ "pools": [{ "host": "a", "size": 4 }] }),
        &[],
        in_full,
    );
    let error = refusal::<App>(json!({ "pools": [{}] }), &[]);
    assert!(error.contains("host") && !error.contains("size"), "{error}");
}

#[test]
fn its_own_code_sees_those_defaults() {
    #[derive(Configuration, Debug, PartialEq)]
    #[serde(transparent)]
    struct Pools(Vec<Pool>);
    impl<'de> Deserialize<'de> for Pools {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let pools = Vec::<Pool>::deserialize(deserializer)?;
            match pools.iter().map(|pool| pool.size).sum() {
                ..=5_u8 => Ok(Self(pools)),
                _ => Err(D::Error::custom("has too many connections")),
            }
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        pools: Pools,
    }
    let pool = json!({ "host": "a" });
    assert_eq!(
        read::<App>(json!({ "pools": [pool] }), &[]).pools.0[0].size,
        4
    );
    assert!(refusal::<App>(json!({ "pools": [pool, pool] }), &[]).contains("pools"));
}
