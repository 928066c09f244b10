//! Fetching documents on a server.

use crate::support::*;
use milieu::{Environment, IntoSource, Setup, json};
use milieu_sources::Http;

async fn load(setup: Setup, source: Http) -> Environment {
    let environment = start(setup.source(source.id("config").required()));
    _ = environment.ready().await;
    environment
}

/// When the first of several files fails, the error names that file and not the sound ones.
#[tokio::test]
async fn the_error_of_several_files_names_the_one_that_failed() {
    let host = Mock::start(|request, _| match &*request.path {
        "/base.json" => Reply::status(404),
        _ => Reply::json(json!({})),
    })
    .await;
    let files = Http::all(["/base.json", "/stage.json"].map(|path| host.url(path)));
    let error = error_of(&load(Setup::new(), files).await, "config").unwrap();
    assert!(
        error.contains("base.json") && !error.contains("stage.json"),
        "{error}"
    );
}

/// A file that is stored and served gzipped is read.
#[tokio::test]
async fn a_gzipped_reply_is_decoded() {
    let store = Mock::start(|_, _| Reply::json(json!({ "name": "Fern" })).gzipped()).await;
    let environment = load(Setup::new(), Http::new(store.url("/config.json"))).await;
    assert_eq!(
        text(&environment, "name").as_deref(),
        Some("Fern"),
        "{:?}",
        environment.status()
    );
}

/// The size limit holds for what a gzipped reply unpacks to.
#[tokio::test]
async fn a_gzipped_reply_keeps_to_the_size_limit() {
    let store =
        Mock::start(|_, _| Reply::json(json!({ "pad": "x".repeat(500_000) })).gzipped()).await;
    let environment = load(
        Setup::new().size_limit(50_000),
        Http::new(store.url("/c.json")),
    )
    .await;
    assert!(environment.status().error().is_some() && text(&environment, "pad").is_none());
}

/// A header that the app has set does not follow a redirect to another origin.
#[tokio::test]
async fn a_key_does_not_follow_a_redirect_to_another_origin() {
    let other = Mock::start(|_, _| Reply::json(json!({}))).await;
    let target = other.url("/config.json");
    let own = Mock::start(move |_, _| Reply::status(302).header("location", &target)).await;
    load(
        Setup::new(),
        Http::new(own.url("/config.json")).header("x-api-key", "quince"),
    )
    .await;
    assert_eq!(own.seen("")[0].header("x-api-key"), Some("quince"));
    assert!(
        other
            .seen("")
            .iter()
            .all(|request| request.header("x-api-key").is_none())
    );
}

/// A header that the app has set follows a redirect within its origin.
#[tokio::test]
async fn a_key_follows_a_redirect_within_its_origin() {
    let own = Mock::start(
        |request, _| match (&*request.path, request.header("x-api-key")) {
            ("/old.json", _) => Reply::status(301).header("location", "/new.json"),
            (_, Some("quince")) => Reply::json(json!({ "name": "Fern" })),
            _ => Reply::status(401),
        },
    )
    .await;
    let source = Http::new(own.url("/old.json")).header("x-api-key", "quince");
    assert_eq!(
        text(&load(Setup::new(), source).await, "name").as_deref(),
        Some("Fern")
    );
}

#[tokio::test]
async fn a_timeout_among_several_files_names_the_slow_one() {
    let host = Mock::start(|request, _| {
        Reply::json(json!({})).after(if request.path == "/slow.json" {
            60_000
        } else {
            0
        })
    })
    .await;
    let files = Http::all(["/base.json", "/slow.json"].map(|path| host.url(path)));
    let (environment, clock) = start_paused(Setup::new().source(files.id("config")));
    assert!(soon(|| host.seen("").len() == 2).await);
    // The first file's timer ends when it has been read, and leaves two: the other's and the source's.
    rest(300).await;
    assert!(hurry(&clock, || error_of(&environment, "config").is_some()).await);
    let error = error_of(&environment, "config").unwrap();
    assert!(
        error.contains("slow.json timed out") && !error.contains("base.json"),
        "{error}"
    );
}

#[tokio::test]
async fn a_gzipped_reply_that_is_cut_off_is_an_error() {
    let store = Mock::start(|_, _| {
        Reply::json(json!({ "name": "Fern" }))
            .gzipped()
            .without_last(4)
    })
    .await;
    let error = error_of(
        &load(Setup::new(), Http::new(store.url("/c.json"))).await,
        "config",
    )
    .unwrap();
    assert!(error.contains("gzip"), "{error}");
}

#[tokio::test]
async fn a_key_does_not_come_back_with_a_redirect_to_the_first_origin_and_a_circle_ends() {
    let other = Mock::start(|request, _| {
        Reply::status(307).header("location", request.parameter("back").unwrap())
    })
    .await;
    let away = other.url("/");
    let own = Mock::start(move |request, _| {
        let host = request.header("host").unwrap();
        Reply::status(307).header("location", format!("{away}?back=http://{host}/again"))
    })
    .await;
    let environment = load(
        Setup::new(),
        Http::new(own.url("/first")).header("x-api-key", "quince"),
    )
    .await;
    assert!(
        error_of(&environment, "config")
            .unwrap()
            .contains("redirects more than")
    );
    assert_eq!(own.seen("/again")[0].header("x-api-key"), None);
}
