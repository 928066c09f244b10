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

#[test]
fn a_field_that_is_set_under_two_names_in_one_source_is_an_error() {
    let error = refusal::<App>(json!({ "per_page": 1, "page_size": 2 }), &[]);
    assert!(
        error.contains("per_page") && error.contains("page_size"),
        "{error}"
    );
}

#[test]
fn a_plain_path_and_a_watcher_see_a_value_that_is_given_under_an_alias() {
    let environment = load::<App>(json!({ "per_page": 1 }), &[]).unwrap();
    assert_eq!(environment.require("page_size"), Ok(1));

    let environment = Environment::from_values(json!({ "per_page": 1 })).unwrap();
    let seen = watched(&environment, App::keys().page_size());
    environment.upsert("per_page", 2).unwrap();
    assert_eq!(seen.take(), [Some(1), Some(2)]);
}

#[test]
fn a_hand_written_deserialize_is_what_reads_the_type() {
    #[derive(Configuration, Debug, PartialEq)]
    struct Range {
        low: u8,
        high: u8,
    }
    impl<'de> Deserialize<'de> for Range {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            #[derive(Deserialize)]
            struct Raw {
                low: u8,
                high: u8,
            }
            let Raw { low, high } = Raw::deserialize(deserializer)?;
            Ok(Self {
                low: low.min(high),
                high: low.max(high),
            })
        }
    }
    let environment = reads_as::<Range>(
        json!({ "low": 9 }),
        &[("APP_HIGH", "2")],
        json!({ "low": 9, "high": 2 }),
    );
    assert_eq!(environment.require(Range::keys().low()), Ok(2));
}

#[test]
fn a_hand_written_visitor_under_the_types_own_name_is_not_bypassed() {
    #[derive(Configuration, Debug, PartialEq)]
    struct Percent(u8);
    impl<'de> Deserialize<'de> for Percent {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            struct Clamping;
            impl<'de> serde::de::Visitor<'de> for Clamping {
                type Value = Percent;
                fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                    f.write_str("a percentage")
                }
                fn visit_newtype_struct<D: Deserializer<'de>>(
                    self,
                    inner: D,
                ) -> Result<Percent, D::Error> {
                    Ok(Percent(u8::deserialize(inner)?.min(100)))
                }
            }
            deserializer.deserialize_newtype_struct("Percent", Clamping)
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Rollout {
        share: Percent,
    }
    assert_eq!(
        read::<Rollout>(json!({}), &[("APP_SHARE", "200")]).share,
        Percent(100)
    );
}

#[test]
fn a_struct_may_have_drop() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Login {
        user: String,
        password: String,
    }
    impl Drop for Login {
        fn drop(&mut self) {
            self.password.clear();
        }
    }
    fn guest() -> Login {
        Login {
            user: "guest".into(),
            password: "medlar".into(),
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Vault {
        #[serde(default = "guest")]
        login: Login,
    }
    let equivalent = json!({ "login": { "user": "ada", "password": "medlar" } });
    let environment = reads_as::<Vault>(json!({}), &[("APP_LOGIN__USER", "ada")], equivalent);
    assert_eq!(
        environment
            .require(Vault::keys().login().password())
            .unwrap(),
        "medlar"
    );
}

#[test]
fn self_may_name_a_default_and_a_check_and_the_apps_names_stay_visible() {
    struct Vec<T>(T);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Vec<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            T::deserialize(deserializer).map(Self)
        }
    }
    fn value() -> u8 {
        4
    }
    #[derive(Configuration, Deserialize)]
    #[milieu(check = Self::is_even)]
    struct Wheels {
        #[serde(default = "value")]
        #[milieu(check = Self::is_positive)]
        count: u8,
        size: Vec<u8>,
        #[serde(skip)]
        opaque: std::cell::Cell<Option<fn()>>,
    }
    impl Wheels {
        fn is_even(&self) -> Result<(), &'static str> {
            if self.count.is_multiple_of(2) {
                Ok(())
            } else {
                Err("odd")
            }
        }
        fn is_positive(count: &u8) -> Result<(), &'static str> {
            if *count > 0 { Ok(()) } else { Err("none") }
        }
    }
    let wheels = read::<Wheels>(json!({ "size": 26 }), &[]);
    assert_eq!((wheels.count, wheels.size.0), (4, 26));
    assert!(refusal::<Wheels>(json!({ "size": 26, "count": 3 }), &[]).contains("odd"));
    assert!(refusal::<Wheels>(json!({ "size": 26, "count": 0 }), &[]).contains("none"));
}

#[test]
fn an_enum_may_be_the_whole_configuration() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    #[serde(tag = "stage", rename_all = "lowercase")]
    enum Stage {
        Local,
        Cloud { region_count: u8 },
    }
    let variables = [("APP_STAGE", "CLOUD"), ("APP_REGION_COUNT", "3")];
    reads_as::<Stage>(
        json!({ "stage": "local" }),
        &variables,
        json!({ "stage": "cloud", "region_count": 3 }),
    );
    assert!(refusal::<Stage>(json!({}), &[]).contains("stage"));
}

#[test]
fn an_unknown_member_that_is_denied_is_named_with_its_source() {
    #[derive(Configuration, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        size: Option<u8>,
    }
    let error = refusal::<Strict>(json!({}), &[("APP_SISE", "1")]);
    assert!(
        error.contains("app_sise") && error.contains("\"size\""),
        "{error}"
    );
}
