//! Tabs that run another build than the server's page.

use std::fs;
use std::time::Duration;

use milieu_server::json;
use milieu_server::prelude::*;
use milieu_server::testing::ManualClock;

use crate::harness::{Backend, FRAMEWORKS, Framework, PAGE, event};

#[derive(Configuration, serde::Deserialize)]
#[allow(dead_code)]
struct Config {
    name: String,
    #[milieu(default = false)]
    labs: bool,
    banner: Option<String>,
}

const COMPLETE: &str = r#"{"banner":null,"labs":false,"links":null,"name":"Fern"}"#;

async fn start(framework: Framework, sources: Setup) -> Backend {
    let sources = sources.source(json!({ "name": "Fern", "password": "SECRET" }));
    let declare = |it: ServerSetup| it.public_configuration::<Config>().public("links");
    Backend::with(framework, sources, Config::setup(), declare).await
}

async fn build_of_page(backend: &Backend) -> String {
    let page = backend.get("/", &[]).await.text().await;
    let (_, rest) = page
        .split_once(r#"<meta name="milieu-build" content=""#)
        .unwrap();
    rest[..rest.find('"').unwrap()].to_owned()
}

#[tokio::test]
async fn only_a_tab_that_names_another_build_gets_the_served_one_and_every_declared_value() {
    for framework in FRAMEWORKS {
        let backend = start(framework, Setup::new()).await;
        let served = build_of_page(&backend).await;
        for headers in [&[][..], &[("milieu-build", &*served)]] {
            let mut stream = backend.get("/stream", headers).await;
            assert_eq!(stream.next().await, event(r#"{"name":"Fern"}"#));
            let json = backend.get("/config.json", headers).await;
            assert!(!json.headers.contains_key("milieu-build"));
            assert_eq!(json.text().await, r#"{"name":"Fern"}"#);
        }

        let other = [("milieu-build", "other")];
        assert_eq!(
            backend.get("/stream", &other).await.next().await.unwrap(),
            format!("event: snapshot\nreplaces: page\nbuild: {served}\ndata: {COMPLETE}\n\n")
        );
        let json = backend.get("/config.json", &other).await;
        assert_eq!(json.headers["milieu-build"], served);
        assert_eq!(json.headers["vary"], "milieu-build");
        assert_eq!(json.text().await, COMPLETE);
    }
}

#[tokio::test]
async fn a_build_is_the_page_before_its_values() {
    let mut backend = start(Framework::Axum, Setup::new()).await;
    let before = build_of_page(&backend).await;
    backend.change(json!({ "name": "Ivy" }));
    backend.page = backend.page.base_href("/shop/").unwrap();
    assert_eq!(build_of_page(&backend).await, before);
    backend.page = backend
        .environment
        .embedded_page(format!("{PAGE}!"))
        .unwrap();
    assert_ne!(build_of_page(&backend).await, before);
}

#[tokio::test]
async fn an_open_stream_hears_of_a_new_page_and_of_a_rollback_with_no_request_for_it() {
    let (folder, clock) = (tempfile::tempdir().unwrap(), ManualClock::new());
    let file = folder.path().join("index.html");
    fs::write(&file, "<p>First").unwrap();
    let mut backend = start(Framework::Axum, Setup::new().clock(clock.clone())).await;
    let page = backend.environment.page(&file).unwrap();
    backend.page = page.base_href("/shop/").unwrap();
    let own = build_of_page(&backend).await;
    let mut stream = backend.get("/stream", &[("milieu-build", &own)]).await;
    stream.next().await;

    for (html, is_other) in [("<p>Second", true), ("<p>First", false)] {
        tokio::task::yield_now().await;
        fs::write(&file, html).unwrap();
        clock.advance(Duration::from_secs(2));
        assert_eq!(stream.next().await.unwrap().contains("\nbuild: "), is_other);
    }
}

#[tokio::test]
async fn a_rendering_server_names_its_build_by_a_file_or_a_name() {
    let wasm = tempfile::NamedTempFile::new().unwrap();
    fs::write(&wasm, "one").unwrap();
    let setup = || ServerSetup::new(Setup::new(), Setup::new());
    let block = async |setup: ServerSetup| {
        setup
            .start()
            .await
            .unwrap()
            .request()
            .unwrap()
            .inline_block()
    };
    let by_file = block(setup().build_file(&wasm)).await;
    assert!(by_file.starts_with(r#"<meta name="milieu-build""#));
    assert_eq!(block(setup().build_name("one")).await, by_file);
    assert_ne!(block(setup().build_name("two")).await, by_file);
    let missing = setup().build_file("no/app.wasm").start().await.unwrap_err();
    assert!(
        missing
            .to_string()
            .starts_with("no/app.wasm cannot be read")
    );
}
