use std::time::Duration;

use milieu_server::json;
use tokio::time::Instant;

use crate::harness::{Backend, FRAMEWORKS, event};

#[tokio::test(start_paused = true)]
async fn it_sends_the_values_at_once_and_after_each_public_change() {
    for framework in FRAMEWORKS {
        let backend = Backend::start(framework).await;
        let mut answer = backend.get("/stream", &[]).await;
        assert_eq!(answer.headers["content-type"], "text/event-stream");
        assert_eq!(answer.headers["x-accel-buffering"], "no");
        assert_eq!(answer.next().await, event(r#"{"name":"Fern"}"#));

        backend.change(json!({ "password": "other" }));
        assert!(answer.has_nothing_yet());
        backend.change(json!({ "labs": true }));
        assert_eq!(answer.next().await, event(r#"{"labs":true,"name":"Fern"}"#));
    }
}

#[tokio::test(start_paused = true)]
async fn a_slow_reader_skips_to_the_latest_values() {
    for framework in FRAMEWORKS {
        let backend = Backend::start(framework).await;
        let mut answer = backend.get("/stream", &[]).await;
        answer.next().await;
        for count in 0..=100 {
            backend.change(json!({ "name": count.to_string() }));
        }
        assert_eq!(answer.next().await, event(r#"{"name":"100"}"#));
        assert!(answer.has_nothing_yet());
    }
}

#[tokio::test(start_paused = true)]
async fn silence_is_broken_by_heartbeats() {
    for framework in FRAMEWORKS {
        let mut answer = Backend::start(framework).await.get("/stream", &[]).await;
        answer.next().await;
        let start = Instant::now();
        for seconds in [15, 30] {
            assert_eq!(answer.next().await.unwrap(), ":\n\n");
            assert_eq!(start.elapsed(), Duration::from_secs(seconds));
        }
    }
}

#[tokio::test(start_paused = true)]
async fn closing_ends_every_connection_for_good() {
    for framework in FRAMEWORKS {
        let backend = Backend::start(framework).await;
        let mut answer = backend.get("/stream", &[]).await;
        answer.next().await;
        backend.stream.close_after(async {}).await;
        backend.change(json!({ "labs": true }));
        assert_eq!(answer.next().await, None);
        assert_eq!(backend.get("/stream", &[]).await.status, 503);
    }
}
