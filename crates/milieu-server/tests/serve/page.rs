use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

use milieu_server::json;
use milieu_server::prelude::*;

use crate::harness::{Backend, FRAMEWORKS, Framework, PAGE};

#[tokio::test]
async fn every_route_gets_the_page_with_the_present_values() {
    for framework in FRAMEWORKS {
        let backend = Backend::start(framework).await;
        backend.get("/", &[]).await;
        backend.change(json!({ "name": "</script>é" }));
        for path in ["/", "/a/deep/link?x=1.js", "/users/ann.lee", "/index.html"] {
            let answer = backend.get(path, &[]).await;
            assert_eq!(answer.headers["content-type"], "text/html");
            assert_eq!(
                answer.text().await,
                r#"<!DOCTYPE html><title data-milieu="name">&lt;/script&gt;&#233;</title><meta name="milieu-build" content="0ecd39e5"><script type="application/json" id="milieu-config">{"name":"\u003c/script>\u00e9"}</script><p>Hello"#
            );
        }
    }
}

#[tokio::test]
async fn a_missing_asset_is_not_answered_with_the_page() {
    for framework in FRAMEWORKS {
        let backend = Backend::start(framework).await;
        assert_eq!(
            backend
                .get("/old_bg.wasm", &[("accept", "*/*")])
                .await
                .status,
            404
        );
        assert_eq!(
            backend
                .get("/files/a.json", &[("accept", "text/html")])
                .await
                .status,
            200
        );
    }
}

#[tokio::test]
async fn a_mark_never_gets_a_private_value_and_is_logged_once() {
    let mut backend = Backend::start(Framework::Axum).await;
    let html = r#"<title data-milieu="password">none</title>"#;
    backend.page = backend.environment.embedded_page(html).unwrap();
    for name in ["a", "b"] {
        backend.change(json!({ "name": name }));
        assert!(backend.get("/", &[]).await.text().await.starts_with(html));
    }
    assert_eq!(backend.take_log().len(), 1);
}

#[tokio::test]
async fn a_new_build_is_taken_up_and_a_broken_one_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index.html");
    fs::write(&file, PAGE).unwrap();
    let mut backend = Backend::start(Framework::Axum).await;
    backend.page = backend.environment.page(&file).unwrap();
    assert!(backend.get("/", &[]).await.text().await.ends_with("Hello"));

    fs::write(&file, format!("{PAGE} again")).unwrap();
    assert!(backend.get("/", &[]).await.text().await.ends_with("again"));

    fs::write(&file, "<!DOCTYPE html><script>half").unwrap();
    assert!(backend.get("/", &[]).await.text().await.ends_with("again"));
    fs::remove_file(&file).unwrap();
    for _ in 0..2 {
        assert!(backend.get("/", &[]).await.text().await.ends_with("again"));
    }
    let log = backend.take_log();
    assert!(
        matches!(&log[..], [half, gone] if half.contains("ends inside") && gone.contains("cannot be read"))
    );
}

/// As from Trunk, two builds differ only in a hash of fixed length.
fn build(hash: &str) -> String {
    format!(
        r#"<!doctype html><html><head></head><body><script src="{hash}.js"></script></body></html>"#
    )
}

/// Writes the file, with the one time that Nix gives every build.
fn deploy(file: &Path, html: &str) {
    fs::write(file, html).unwrap();
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1);
    File::open(file).unwrap().set_modified(time).unwrap();
}

async fn serving(file: &Path) -> Backend {
    deploy(file, &build("aaaa"));
    let mut backend = Backend::start(Framework::Axum).await;
    backend.page = backend.environment.page(file).unwrap();
    assert!(serves(&backend, "aaaa").await);
    backend
}

async fn serves(backend: &Backend, hash: &str) -> bool {
    backend.get("/", &[]).await.text().await.contains(hash)
}

#[tokio::test]
async fn a_build_with_the_same_time_and_length_is_taken_up_also_after_a_failed_read() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index.html");
    let backend = serving(&file).await;
    deploy(&file, &build("bbbb"));
    assert!(serves(&backend, "bbbb").await);
    fs::remove_file(&file).unwrap();
    assert!(serves(&backend, "bbbb").await);
    deploy(&file, &build("cccc"));
    assert!(serves(&backend, "cccc").await);
}

#[tokio::test]
async fn no_start_of_a_build_is_served_but_a_minified_one_is() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index.html");
    let backend = serving(&file).await;
    let new = build("bbbb");
    for length in 0..new.len() {
        fs::write(&file, &new[..length]).unwrap();
        assert!(serves(&backend, "aaaa").await, "{}", &new[..length]);
    }
    deploy(&file, &new[..new.find("<script").unwrap()]);
    assert!(serves(&backend, "aaaa").await);
    deploy(&file, &new.replace("</body></html>", ""));
    assert!(serves(&backend, "bbbb").await);
}

#[tokio::test]
async fn a_page_that_cannot_work_fails_at_the_start() {
    let environment = Backend::start(Framework::Axum).await.environment;
    let missing = environment.page("no/index.html").unwrap_err();
    assert!(
        missing
            .to_string()
            .starts_with("no/index.html cannot be read")
    );
    for (html, cause) in [
        ("{}", "is not an HTML page"),
        (
            r#"<script data-milieu="name"></script>"#,
            "no value is put into a script",
        ),
    ] {
        let error = environment.embedded_page(html).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[tokio::test]
async fn the_base_can_be_set() {
    let mut backend = Backend::start(Framework::Axum).await;
    backend.get("/", &[]).await;
    assert!(backend.page.clone().base_href("shop").is_err());
    backend.page = backend.page.base_href("/shop").unwrap();
    assert!(
        backend
            .get("/", &[])
            .await
            .text()
            .await
            .contains(r#"<base href="/shop/">"#)
    );
}
