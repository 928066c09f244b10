//! A default never changes a value that is given, and is itself read as it was written.

use std::time::Duration;

use crate::support::*;
use secrecy::{ExposeSecret, SecretString};

/// The given variant of an untagged enum wins over the default one.
#[test]
fn a_given_untagged_variant_beats_the_default() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(untagged)]
    enum Listen {
        Tcp { port: u16 },
        Unix { socket: String },
    }
    fn tcp() -> Listen {
        Listen::Tcp { port: 8080 }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "tcp")]
        listen: Listen,
    }
    reads_as_serde::<App>(json!({ "listen": { "socket": "app.sock" } }));
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Cache {
    Redis { port: u16 },
    Memcached { port: Option<u16> },
}

fn redis() -> Cache {
    Cache::Redis { port: 6379 }
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Cached {
    #[serde(default = "redis")]
    cache: Cache,
}

/// A field of the default variant does not reach another variant.
#[test]
fn a_default_variants_field_stays_out_of_another_variant() {
    reads_as_serde::<Cached>(json!({ "cache": { "kind": "memcached" } }));
}

/// With nothing given, the default variant is read.
#[test]
fn a_default_variant_is_read_when_nothing_is_given() {
    reads_as_serde::<Cached>(json!({}));
}

/// A given externally tagged variant replaces the default one.
#[test]
fn a_given_external_variant_replaces_the_default() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(rename_all = "lowercase")]
    enum Storage {
        Disk { folder: String },
        S3 { bucket: String },
    }
    fn disk() -> Storage {
        Storage::Disk {
            folder: "uploads".into(),
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "disk")]
        storage: Storage,
    }
    reads_as_serde::<App>(json!({ "storage": { "s3": { "bucket": "photos" } } }));
}

/// A default whose `Serialize` redacts it keeps its real value.
#[test]
fn a_redacting_default_keeps_its_value() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Masked(String);
    impl Serialize for Masked {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str("***")
        }
    }
    fn development() -> Masked {
        Masked("quince".into())
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "development")]
        password: Masked,
    }
    let environment = reads_as_serde::<App>(json!({}));
    assert_eq!(
        environment.require(App::keys().password()),
        Ok(development())
    );
}

/// A default whose `Serialize` rounds it keeps its exact value.
#[test]
fn a_byte_size_default_is_not_rounded() {
    fn ten_megabytes() -> bytesize::ByteSize {
        bytesize::ByteSize::mb(10)
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "ten_megabytes")]
        upload_limit: bytesize::ByteSize,
    }
    assert_eq!(
        read::<App>(json!({}), &[]).upload_limit.as_u64(),
        10_000_000
    );
}

mod seconds {
    use super::*;

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
        u64::deserialize(deserializer).map(Duration::from_secs)
    }
}

/// A section's default holds for its `with` field too.
#[test]
fn a_defaulted_section_keeps_its_with_field() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Client {
        #[serde(default)]
        retries: u8,
        #[serde(default, with = "seconds")]
        timeout: Duration,
    }
    fn patient() -> Client {
        Client {
            retries: 3,
            timeout: Duration::from_secs(30),
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "patient")]
        client: Client,
    }
    let environment = reads_as_serde::<App>(json!({}));
    assert_eq!(
        environment.require(App::keys().client().timeout()),
        Ok(Duration::from_secs(30))
    );
}

/// A section's default holds for a field that cannot be serialized.
#[test]
fn a_defaulted_section_keeps_its_secret_field() {
    #[derive(Configuration, Deserialize)]
    struct Login {
        user: String,
        password: SecretString,
    }
    fn guest() -> Login {
        Login {
            user: "guest".into(),
            password: "medlar".into(),
        }
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "guest")]
        login: Login,
    }
    let app = read::<App>(json!({}), &[]);
    assert_eq!(
        (app.login.user.as_str(), app.login.password.expose_secret()),
        ("guest", "medlar")
    );
}

/// A `None` in a section's default is not replaced by the field's own default.
#[test]
fn a_none_in_a_sections_default_stays_none() {
    fn a_thousand() -> Option<u32> {
        Some(1000)
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Quota {
        name: String,
        #[serde(default = "a_thousand")]
        ceiling: Option<u32>,
    }
    fn unlimited() -> Quota {
        Quota {
            name: "staff".into(),
            ceiling: None,
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "unlimited")]
        quota: Quota,
    }
    reads_as_serde::<App>(json!({}));
}

/// In a plain struct with a default, a value given under an alias wins over the default.
#[test]
fn an_alias_in_a_plain_struct_overrides_its_default() {
    #[derive(Debug, Default, Deserialize, PartialEq, Serialize)]
    #[serde(default)]
    struct Pool {
        #[serde(alias = "connections")]
        size: u32,
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default)]
        pool: Pool,
    }
    reads_as_serde::<App>(json!({ "pool": { "connections": 9 } }));
}

/// A struct section and a map with defaults are merged deeply with what is given.
#[test]
fn sections_and_maps_merge_with_their_defaults() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Server {
        host: String,
        port: u16,
    }
    fn local() -> Server {
        Server {
            host: "shop.test".into(),
            port: 80,
        }
    }
    fn weights() -> std::collections::BTreeMap<String, u8> {
        [("small".into(), 1)].into()
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "local")]
        server: Server,
        #[serde(default = "weights")]
        weights: std::collections::BTreeMap<String, u8>,
    }
    reads_as::<App>(
        json!({ "weights": { "large": 5 } }),
        &[("APP_SERVER__PORT", "81")],
        json!({ "server": { "host": "shop.test", "port": 81 }, "weights": { "small": 1, "large": 5 } }),
    );
}

/// A default keeps a field that its plain struct never serializes.
#[test]
fn a_plain_default_keeps_a_field_that_is_not_serialized() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Hasher {
        rounds: u8,
        #[serde(default, skip_serializing)]
        pepper: String,
    }
    fn hasher() -> Hasher {
        Hasher {
            rounds: 12,
            pepper: "rowan".into(),
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "hasher")]
        hasher: Hasher,
    }
    reads_as_serde::<App>(json!({}));
}

/// An infinite number in a section's default is kept.
#[test]
fn an_infinite_default_is_kept() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Range {
        low: f64,
        #[serde(default)]
        high: f64,
    }
    fn open() -> Range {
        Range {
            low: 1.5,
            high: f64::INFINITY,
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "open")]
        range: Range,
    }
    reads_as_serde::<App>(json!({}));
}

/// The key of a field that cannot be serialized reads the default of the section around it.
#[test]
fn a_key_reads_the_default_of_its_section() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Level {
        Quiet,
        Loud,
    }
    #[derive(Configuration, Deserialize)]
    struct Alarm {
        level: Level,
    }
    fn loud() -> Alarm {
        Alarm { level: Level::Loud }
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "loud")]
        alarm: Alarm,
    }
    let environment = load::<App>(json!({}), &[]).unwrap();
    assert_eq!(whole::<App>(&environment).alarm.level, Level::Loud);
    assert_eq!(
        environment.get(App::keys().alarm().level()),
        Ok(Some(Level::Loud))
    );
}

/// A section's default holds for a field that serde skips.
#[test]
fn a_defaulted_section_keeps_its_skipped_field() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Agent {
        name: String,
        #[serde(skip)]
        is_built_in: bool,
    }
    fn built_in() -> Agent {
        Agent {
            name: "shop".into(),
            is_built_in: true,
        }
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "built_in")]
        agent: Agent,
    }
    reads_as_serde::<App>(json!({}));
}

#[test]
fn a_variable_changes_one_field_of_the_default_variant() {
    reads_as::<Cached>(
        json!({}),
        &[("APP_CACHE__PORT", "1")],
        json!({ "cache": { "kind": "redis", "port": 1 } }),
    );
}

#[test]
fn a_plain_path_never_reads_a_default_that_serialize_has_changed() {
    fn ten_megabytes() -> bytesize::ByteSize {
        bytesize::ByteSize::mb(10)
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "ten_megabytes")]
        limit: bytesize::ByteSize,
    }
    assert_eq!(load::<App>(json!({}), &[]).unwrap().get_all(), json!({}));
}

mod collections {
    use std::collections::BTreeMap;

    use bytesize::ByteSize;

    use crate::support::*;

    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Plan {
        seats: u8,
        storage: ByteSize,
    }

    fn plan(seats: u8) -> Plan {
        Plan {
            seats,
            storage: ByteSize::mb(10),
        }
    }

    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    #[serde(default)]
    struct Plans {
        by_name: BTreeMap<String, Plan>,
        limits: BTreeMap<String, ByteSize>,
        in_order: Vec<Plan>,
    }

    impl Default for Plans {
        fn default() -> Self {
            Self {
                by_name: [("Free".into(), plan(1)), ("Team".into(), plan(5))].into(),
                limits: [("upload".into(), ByteSize::mb(10))].into(),
                in_order: vec![plan(1), plan(5)],
            }
        }
    }

    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        plans: Plans,
        spare: Option<Plans>,
    }

    #[test]
    fn one_entry_or_item_is_changed_and_the_rest_stays_exact_wherever_the_default_lies() {
        let mut expected = Plans::default();
        expected.by_name.insert("Team".into(), plan(9));
        expected.limits.insert("avatar".into(), ByteSize::kib(1));
        expected.in_order[1] = plan(7);
        for section in ["PLANS", "SPARE"] {
            let names = [
                "BY_NAME__TEAM__SEATS",
                "LIMITS__AVATAR",
                "IN_ORDER__1__SEATS",
            ]
            .map(|it| format!("APP_{section}__{it}"));
            let app = read::<App>(
                json!({}),
                &[(&names[0], "9"), (&names[1], "1 KiB"), (&names[2], "7")],
            );
            assert_eq!(app.spare.unwrap_or(app.plans), expected, "in {section}");
        }
    }

    #[test]
    fn a_default_entry_stays_out_of_a_map_that_is_written_whole_or_that_it_is_deleted_from() {
        let environment = load::<App>(json!({ "spare": {} }), &[]).unwrap();
        let names = |plans: Plans| plans.by_name.into_keys().collect::<Vec<_>>();
        environment.delete("plans.by_name.Free").unwrap();
        assert_eq!(names(whole::<App>(&environment).plans), ["Team"]);

        let only = json!({ "Solo": { "seats": 1, "storage": 1 } });
        environment.upsert("plans.by_name", &only).unwrap();
        environment.upsert("spare.by_name", &only).unwrap();
        let app = whole::<App>(&environment);
        assert_eq!(
            (names(app.plans), names(app.spare.unwrap())),
            (vec!["Solo".into()], vec!["Solo".into()])
        );
    }

    #[test]
    fn a_given_list_takes_nothing_from_the_default_list() {
        let error = refusal::<App>(json!({ "plans": { "in_order": [{ "seats": 2 }] } }), &[]);
        assert!(error.contains("in_order.0.storage"), "{error}");
    }

    #[test]
    fn an_appended_item_follows_the_default_items() {
        let more = json!({ "plans": { "in_order": [{ "seats": 9, "storage": 10_000_000 }] } });
        let setup = Setup::new()
            .configuration::<App>()
            .source(more.strategy(milieu::Strategy::Append));
        assert_eq!(
            whole::<App>(&start(setup).unwrap()).plans.in_order,
            [plan(1), plan(5), plan(9)]
        );
    }
}
