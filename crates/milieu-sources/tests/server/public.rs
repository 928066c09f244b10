//! What a server publishes. `tests/typed/agreement/publishing.rs` tries many more shapes.

#![allow(dead_code)]

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, channel};

use milieu::{Configuration, IntoSource, Setup, Value, json};
use milieu_sources::{ServerEnvironment, ServerSetup, Variables};
use serde::Deserialize;

struct Server {
    environment: ServerEnvironment,
    logged: Receiver<String>,
}

impl Server {
    async fn start(source: impl IntoSource, declare: fn(ServerSetup) -> ServerSetup) -> Self {
        let (sender, logged) = channel();
        let sources = Setup::new().logger(move |it| _ = sender.send(it.to_string()));
        let setup = ServerSetup::new(sources.source(source.required()), Setup::new());
        Self {
            environment: declare(setup).start().await.unwrap(),
            logged,
        }
    }

    async fn of<T: Configuration>(source: impl IntoSource) -> Self {
        Self::start(source, ServerSetup::public_configuration::<T>).await
    }

    fn published(&self) -> Value {
        serde_json::from_str(self.environment.request().unwrap().inline_json()).unwrap()
    }

    /// Asserts that the log has had one line for each of these texts since the last call, and no other.
    #[track_caller]
    fn has_logged(&self, texts: &[&str]) {
        let lines: Vec<String> = self.logged.try_iter().collect();
        let has = |text: &&str| lines.iter().any(|line| line.contains(text));
        assert!(
            lines.len() == texts.len() && texts.iter().all(has),
            "{lines:#?}"
        );
        assert!(!lines.concat().contains("quince"), "{lines:#?}");
    }
}

fn variables(pairs: &[(&str, &str)]) -> Variables {
    Variables::prefixed("APP").supplied(pairs.iter().copied())
}

#[derive(Configuration, Deserialize)]
struct Client {
    client_id: String,
}

#[derive(Configuration, Deserialize)]
struct Providers {
    providers: Vec<Client>,
}

fn providers() -> Value {
    json!({ "providers": [{ "client_id": "web", "pepper": "quince" }], "db": "quince" })
}

#[tokio::test]
async fn a_key_beside_a_field_in_a_list_is_withheld_and_logged_once() {
    let server = Server::of::<Providers>(providers()).await;
    server.environment.private().upsert("db", "other").unwrap();
    assert_eq!(
        server.published(),
        json!({ "providers": [{ "client_id": "web" }] })
    );
    server.has_logged(&[r#".public("providers.0.pepper")"#]);
}

#[tokio::test]
async fn a_path_brings_a_withheld_key_back() {
    let declarations: [fn(ServerSetup) -> ServerSetup; 2] = [
        |it| {
            it.public_configuration::<Providers>()
                .public("providers.0.pepper")
        },
        |it| it.public("providers").public_configuration::<Providers>(),
    ];
    for declare in declarations {
        let server = Server::start(providers(), declare).await;
        assert_eq!(
            server.published(),
            json!({ "providers": providers()["providers"] })
        );
        server.has_logged(&[]);
    }
}

#[tokio::test]
async fn an_enum_publishes_the_fields_of_its_own_variant_alone() {
    #[derive(Configuration, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Oidc { client_id: String },
        Basic { pepper: String },
    }
    #[derive(Configuration, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Oidc { client_id: String },
        Other(Value),
    }
    #[derive(Configuration, Deserialize)]
    struct Public {
        #[serde(flatten)]
        tagged: Tagged,
        untagged: Untagged,
    }
    let untagged = json!({ "client_id": "web", "pepper": "quince" });
    let values =
        json!({ "kind": "Oidc", "client_id": "web", "pepper": "quince", "untagged": untagged });
    assert_eq!(
        Server::of::<Public>(values).await.published(),
        json!({ "kind": "Oidc", "client_id": "web", "untagged": { "client_id": "web" } })
    );
}

#[tokio::test]
async fn a_section_without_the_derive_publishes_only_its_fields_also_from_json_text() {
    #[derive(Deserialize)]
    struct Plain {
        client_id: String,
    }
    #[derive(Configuration, Deserialize)]
    struct Public {
        oidc: Plain,
    }
    let text = r#"{ "client_id": "web", "clientId": "quince", "pepper": "quince" }"#;
    let server = Server::of::<Public>(variables(&[("APP_OIDC", text)])).await;
    assert_eq!(
        server.published(),
        json!({ "oidc": { "client_id": "web" } })
    );
}

#[tokio::test]
async fn a_plain_type_that_hides_its_fields_passes_all_but_secrets_with_a_warning() {
    #[derive(Deserialize)]
    #[serde(tag = "kind")]
    enum Auth {
        Oidc { client_id: String },
    }
    #[derive(Configuration, Deserialize)]
    struct Public {
        auth: Auth,
    }
    let mut values = json!({ "auth": { "kind": "Oidc", "client_id": "web", "scope": "mail" } });
    let published = values.clone();
    values["auth"]["client_secret"] = "quince".into();
    let server = Server::of::<Public>(values).await;
    assert_eq!(server.published(), published);
    server.has_logged(&["derive `Configuration`", "auth.client_secret"]);
}

#[tokio::test]
async fn a_secret_is_held_back_where_nothing_names_it_also_when_it_comes_later() {
    #[derive(Configuration, Deserialize)]
    struct Public {
        oidc: Value,
        links: BTreeMap<String, String>,
    }
    let values = json!({
        "oidc": { "client_id": "web", "client_secret": "quince" },
        "links": { "help": "https://shop.test", "db": "postgres://ann:quince@db/shop" },
        "free": { "show_password": "true", "text": r#"{"id": 1, "password": "quince"}"# },
    });
    let server = Server::start(values, |it| {
        it.public_configuration::<Public>().public("free")
    })
    .await;
    let published = json!({
        "oidc": { "client_id": "web" },
        "links": { "help": "https://shop.test" },
        "free": { "show_password": "true", "text": r#"{"id":1}"# },
    });
    assert_eq!(server.published(), published);
    server.has_logged(&["oidc.client_secret", "links.db", "free.text.password"]);

    let private = server.environment.private();
    private.upsert("free.signing_key", "quince").unwrap();
    server.has_logged(&["free.signing_key"]);
    let own = Setup::new().source(json!({ "free": { "db_password": "quince" } }));
    let request = server.environment.request_with(own).await.unwrap();
    assert_eq!(request.public().get_all(), published);
    server.has_logged(&["free.db_password"]);
}

#[tokio::test]
async fn a_value_that_is_named_exactly_stays_published_with_a_warning() {
    #[derive(Configuration, Deserialize)]
    struct Public {
        demo_password: String,
    }
    let source = variables(&[
        ("APP_DEMO_PASSWORD", "a"),
        ("APP_FREE__SECRET", "b"),
        ("APP_FREE__PASSWORD", "c"),
    ]);
    let server = Server::start(source, |it| {
        let it = it.public_configuration::<Public>().public("free");
        it.public("free.secret")
            .public_variable("APP_FREE__PASSWORD")
    })
    .await;
    let free = json!({ "secret": "b", "password": "c" });
    assert_eq!(
        server.published(),
        json!({ "demoPassword": "a", "free": free })
    );
    server.has_logged(&["is public, but looks like a secret"; 3]);
}

#[tokio::test]
async fn a_field_goes_out_as_its_json_type() {
    #[derive(Configuration, Deserialize)]
    struct Public {
        labs: bool,
        size: Option<u64>,
        ratio: f32,
        zip: String,
        ports: Vec<u16>,
        flags: BTreeMap<String, bool>,
        free: Value,
    }
    let source = variables(&[
        ("APP_LABS", "off"),
        ("APP_SIZE", "018446744073709551615"),
        ("APP_RATIO", ".5"),
        ("APP_ZIP", "007"),
        ("APP_PORTS", "80, 443"),
        ("APP_FLAGS__SALE", "false"),
        ("APP_FREE", "false"),
    ]);
    assert_eq!(
        Server::of::<Public>(source).await.published(),
        json!({
            "labs": false, "size": u64::MAX, "ratio": 0.5, "zip": "007", "ports": [80, 443],
            "flags": { "sale": false }, "free": "false",
        })
    );
}

#[tokio::test]
async fn a_flag_keeps_its_switch_and_its_variant() {
    #[derive(Configuration, Deserialize)]
    struct Public {
        pricing: String,
    }
    let flag = json!({ "enabled": false, "variant": "annual" });
    let mut values = json!({ "pricing": flag });
    values["pricing"]["rule"] = "quince".into();
    assert_eq!(
        Server::of::<Public>(values).await.published(),
        json!({ "pricing": flag })
    );
}

#[tokio::test]
async fn a_struct_that_denies_unknown_fields_is_validated_without_the_private_keys() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    #[serde(deny_unknown_fields)]
    struct Public {
        size: u8,
    }
    let server = Server::of::<Public>(json!({ "size": 1, "db": "quince" })).await;
    assert_eq!(server.published(), json!({ "size": 1 }));
    let private = server.environment.private();
    assert_eq!(private.require(Public::fields()), Ok(Public { size: 1 }));
    private.upsert("size", "many").unwrap_err();
}

#[tokio::test]
async fn values_that_are_too_large_for_the_app_are_logged() {
    let (sender, logged) = channel();
    let sources = Setup::new().logger(move |it| _ = sender.send(it.to_string()));
    let sources = sources.source(json!({ "a": "яяяя" }));
    let setup = ServerSetup::new(sources, Setup::new().size_limit(20));
    setup.public("a").start().await.unwrap();
    assert!(
        logged
            .try_recv()
            .unwrap()
            .contains("larger than the limit of 20 bytes")
    );
}
