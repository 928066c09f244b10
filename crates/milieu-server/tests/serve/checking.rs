//! The check for CI, a strict start, and what their errors say.

use milieu_server::prelude::*;
use milieu_server::testing::ManualClock;
use milieu_server::{Error, Value, from_fn, json};

use crate::harness::{Backend, Config, Framework};
use crate::stage::{Files, Shop, Stage, assert_says, declare, failure};

fn server(files: &Files) -> ServerSetup {
    declare(ServerSetup::new(
        files.sources(&[]).logger(|_| {}),
        Shop::setup(),
    ))
}

#[tokio::test]
async fn a_check_lists_every_problem_and_each_unknown_key_once() {
    let toml = "pageSize = 99\nport = 'x'\nlegacy = { a = 1, b = 2 }\n[flags]\nteleport = true\nlbas = true
[rules.nothing]\n[tenants.'moss.test']\ncolour = 'red'";
    let files = Files::new("config.toml", toml);
    let error = server(&files)
        .allow_unknown("legacy.a")
        .strict()
        .check()
        .await
        .unwrap_err();
    let keys = [
        "pageSize",
        "port",
        "legacy.b",
        "flags.teleport",
        "flags.lbas",
        "rules.nothing",
        "colour",
    ];
    assert_says(&error.to_string(), &keys);
    assert_eq!(error.problems().len(), keys.len(), "{error}");
}

#[tokio::test]
async fn a_check_passes_what_is_read_or_allowed() {
    let toml = "extra = 1\nlegacy.a = 1\nflags.labs = false\n[rules.labs]\n[tenants.'moss.test']\nname = 'Moss'";
    let files = Files::new("config.toml", toml);
    server(&files)
        .public("extra")
        .allow_unknown("legacy")
        .strict()
        .check()
        .await
        .unwrap();
    let error = server(&files)
        .allow_unknown("legacy")
        .check()
        .await
        .unwrap_err();
    assert_says(&error.to_string(), &[r#".allow_unknown("extra")"#]);
}

#[tokio::test]
async fn a_check_needs_no_value_that_comes_later_and_a_start_does() {
    #[derive(Configuration, serde::Deserialize)]
    #[milieu(at = "db")]
    #[allow(dead_code)]
    struct Database {
        password: String,
    }
    let server = || {
        let vault = from_fn(async |_| Err::<Value, _>(Error::new("no vault here")));
        let sources = Setup::new()
            .configuration::<Database>()
            .source(vault.at("db"));
        ServerSetup::new(sources.logger(|_| {}), Setup::new())
    };
    server().comes_later("db").check().await.unwrap();
    assert_says(
        &server().check().await.unwrap_err().to_string(),
        &["db.password", "no vault"],
    );
    assert!(server().comes_later("db").start().await.is_err());
}

#[tokio::test]
async fn a_check_reads_a_watched_file_once_and_minds_an_optional_one_only_if_it_is_there() {
    let (files, clock) = (
        Files::new("config.toml", "name = 'Fern'"),
        ManualClock::new(),
    );
    let check = || {
        let sources = Setup::new()
            .source(TomlFile::new(files.path()).watch())
            .clock(clock.clone());
        let sources = sources.initializer(async |_| panic!("an initializer has run"));
        ServerSetup::new(sources.logger(|_| {}), Setup::new())
            .public("name")
            .check()
    };
    check().await.unwrap();
    files.write("name = ");
    assert_says(&check().await.unwrap_err().to_string(), &["line 1"]);
    std::fs::remove_file(files.path()).unwrap();
    check().await.unwrap();
    tokio::task::yield_now().await;
    assert_eq!(clock.next_timer(), None);
}

#[tokio::test]
async fn a_strict_start_fails_on_a_warning_and_not_on_a_notice() {
    let files = Files::new("config.toml", "flags.labs = false\n[rules.labs]");
    server(&files).strict().start().await.unwrap();
    files.write("pagSize = 3");
    server(&files).start().await.unwrap();
    assert_says(
        &server(&files)
            .strict()
            .start()
            .await
            .unwrap_err()
            .to_string(),
        &["pagSize"],
    );
    server(&files)
        .allow_unknown("pagSize")
        .strict()
        .start()
        .await
        .unwrap();
}

#[tokio::test]
async fn a_key_under_an_unknown_section_gets_its_warning() {
    let stage = Stage::new("[features]\nlabs = true").await;
    assert_says(
        &stage.warnings(),
        &[r#""features.labs""#, r#"did you mean "flags.labs"?"#],
    );
}

#[tokio::test]
async fn an_error_shows_a_public_value_and_its_reason_but_no_private_one() {
    let said = failure(
        "config.toml",
        "pageSize = 99\nport = 'SECRET'\nflags.labs = 'maybe'",
    )
    .await;
    assert_says(
        &said,
        &[
            "the number 99",
            "99 is more than fifty",
            r#"the text "maybe""#,
            "a private text",
        ],
    );
    assert!(!said.contains("SECRET"), "{said}");
    assert_says(&failure("config.toml", "pageSize = ").await, &["line 1"]);
}

#[tokio::test]
async fn no_variable_is_advised_for_a_value_of_a_requests_own() {
    let sources = Setup::new().source(Variables::prefixed("APP").supplied([("APP_NAME", "Fern")]));
    let declare = ServerSetup::public_configuration::<Config>;
    let backend = Backend::with(Framework::Axum, sources, Config::setup(), declare).await;
    let tenant = Setup::new().source(json!({ "labs": "maybe" }).required());
    let said = backend
        .environment
        .request_with(tenant)
        .await
        .unwrap_err()
        .to_string();
    assert!(said.contains("maybe") && !said.contains("APP_"), "{said}");
}
