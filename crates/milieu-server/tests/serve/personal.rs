//! Requests that have sources of their own.

use milieu_server::prelude::*;
use milieu_server::{Error, Value, from_fn, json, request_host};

use crate::harness::{Backend, FRAMEWORKS, Framework, event};

const MOSS: [(&str, &str); 1] = [("host", "moss.test:8080")];

async fn with_tenants(framework: Framework) -> Backend {
    let mut backend = Backend::start(framework).await;
    let layer = backend.environment.layer().session_cookie();
    backend.layer = Some(layer.per_request(|request| match request_host(request)? {
        "moss.test" => Some(Setup::new().source(json!({ "name": "Moss", "key": "SECRET" }))),
        _ => {
            let source = from_fn(async |_| Err::<Value, _>(Error::new("no such tenant")));
            Some(Setup::new().source(source.required()))
        }
    }));
    backend
}

#[tokio::test]
async fn their_answers_are_their_own_and_stay_out_of_shared_caches() {
    for framework in FRAMEWORKS {
        let backend = with_tenants(framework).await;
        for path in ["/", "/config.json"] {
            for _ in 0..2 {
                let own = backend.get(path, &MOSS).await;
                assert_eq!(own.headers["cache-control"], "private, no-cache");
                assert!(own.text().await.contains(r#"{"name":"Moss"}"#));
                let shared = backend.get(path, &[]).await;
                assert_eq!(shared.headers["cache-control"], "no-cache");
                assert!(shared.text().await.contains(r#"{"name":"Fern"}"#));
            }
        }
    }
}

#[tokio::test]
async fn a_session_cookie_is_set_once() {
    for framework in FRAMEWORKS {
        let backend = with_tenants(framework).await;
        let first = backend.get("/", &MOSS).await;
        let (cookie, _) = first.headers["set-cookie"].split_once(';').unwrap();
        let second = backend.get("/", &[MOSS[0], ("cookie", cookie)]).await;
        assert!(!second.headers.contains_key("set-cookie"));
    }
}

#[tokio::test]
async fn a_failed_source_gives_503() {
    for framework in FRAMEWORKS {
        let backend = with_tenants(framework).await;
        assert_eq!(
            backend.get("/", &[("host", "other.test")]).await.status,
            503
        );
        assert!(backend.take_log().concat().contains("no such tenant"));
    }
}

#[tokio::test]
async fn their_stream_keeps_their_values_above_each_change() {
    for framework in FRAMEWORKS {
        let backend = with_tenants(framework).await;
        let mut answer = backend.get("/stream", &MOSS).await;
        assert_eq!(answer.next().await, event(r#"{"name":"Moss"}"#));
        backend.change(json!({ "labs": true }));
        assert_eq!(answer.next().await, event(r#"{"labs":true,"name":"Moss"}"#));
        assert_eq!(backend.take_log(), [""; 0]);
    }
}

#[tokio::test]
async fn a_stream_outside_the_layer_is_logged_once() {
    let mut backend = with_tenants(Framework::Axum).await;
    backend.layer = None;
    backend.get("/stream", &MOSS).await;
    backend.get("/stream", &MOSS).await;
    assert!(matches!(&backend.take_log()[..], [only] if only.contains("put the layer around")));
}

#[tokio::test]
async fn on_actix_they_can_be_chosen_from_its_own_request() {
    let mut backend = Backend::start(Framework::Actix).await;
    backend.layer = Some(backend.environment.layer().per_actix_request(|request| {
        Some(Setup::new().source(json!({ "name": request.query_string() })))
    }));
    let answer = backend.get("/config.json?Ivy", &[]).await;
    assert_eq!(answer.text().await, r#"{"name":"Ivy"}"#);
}
