//! Each protocol over a real connection.

use std::error::Error as _;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::extract::ws::{Message, WebSocketUpgrade};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::IntoResponse;
use axum::routing::{get, post};
use futures::StreamExt;
use milieu::{FlagContext, IntoSource, Setup, json};
use milieu_sources::{Http, Ofrep, Sse, Unleash, WebSocket, start_environment};

use crate::{Rig, serve};

const EVENTS: [(&str, &str); 1] = [("content-type", "text/event-stream")];

fn endless(start: impl Into<String>) -> Body {
    Body::from_stream(
        futures::stream::iter([Ok::<String, std::io::Error>(start.into())])
            .chain(futures::stream::pending()),
    )
}

fn counter() -> impl Fn() -> usize + Clone + Send + Sync {
    let count = Arc::new(AtomicUsize::new(0));
    move || count.fetch_add(1, SeqCst)
}

#[tokio::test]
async fn a_failed_request_names_its_cause_and_none_of_its_secrets() {
    let origin =
        serve(Router::new().route("/endless", get(async || endless(" ".repeat(201))))).await;
    let closed = std::net::TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();
    for (source, cause) in [
        (
            Http::new(format!("{origin}/missing?SECRET").replace("//", "//ann:SECRET@")),
            "/missing answered with HTTP status 404",
        ),
        (
            Http::new(format!("{origin}/endless")),
            "is larger than the limit of 200 bytes",
        ),
        (
            Http::new(format!("http://{closed}/?SECRET")),
            "could not be fetched: Connection refused",
        ),
        (
            Http::new("config.json?SECRET"),
            "on a server it must be absolute",
        ),
        (
            Http::new(&origin).header("authorization", "SECRET\nx"),
            "the header \"authorization\" is not valid",
        ),
        (Http::all([""; 0]), "its list of URLs is empty"),
    ] {
        let shown = format!("{source:?}");
        assert!(!(shown + &Rig::new(source).reports(cause).await).contains("SECRET"));
    }
}

#[tokio::test]
async fn a_failed_request_leads_to_the_io_error_past_no_secret() {
    let closed = std::net::TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();
    let rig = Rig::new(Http::new(format!("http://ann:SECRET@{closed}/?SECRET")).required());
    let error = rig.env.ready().await.unwrap_err();
    let chain: Vec<_> = std::iter::successors(error.source(), |&cause| cause.source()).collect();
    assert!(chain.iter().any(|cause| cause.is::<reqwest::Error>()));
    assert!(chain.iter().any(|cause| cause.is::<std::io::Error>()));
    assert!(!format!("{chain:?}").contains("SECRET"), "{chain:?}");
}

#[tokio::test]
async fn a_request_needs_no_runtime_of_the_callers() {
    let origin = serve(Router::new().route(
        "/",
        get(async |headers: HeaderMap| format!(r#"{{"key": {:?}}}"#, headers["x-key"])),
    ))
    .await;
    let load = move || {
        let source = Http::new(origin).header_from("x-key", "token").required();
        let env = start_environment(
            Setup::new()
                .defaults(json!({ "token": "abc\n" }))
                .source(source),
        );
        futures::executor::block_on(env.ready()).and_then(|()| env.require::<String>("key"))
    };
    let (sender, result) = futures::channel::oneshot::channel();
    std::thread::spawn(move || sender.send(load()));
    assert_eq!(result.await.unwrap().unwrap(), "abc");
}

#[tokio::test]
async fn polling_sends_its_etag_and_recovers_from_a_failure() {
    let (next, seen) = (counter(), Arc::new(Mutex::new(Vec::new())));
    let record = seen.clone();
    let answer = move |headers: HeaderMap| async move {
        record
            .lock()
            .unwrap()
            .push(headers.contains_key("if-none-match"));
        match next() {
            1 => StatusCode::NOT_MODIFIED.into_response(),
            2 => StatusCode::BAD_GATEWAY.into_response(),
            n => ([("etag", "W/\"1\"")], format!(r#"{{"n": {n}}}"#)).into_response(),
        }
    };
    let rig = Rig::new(
        Http::new(serve(Router::new().route("/", get(answer))).await).poll(Duration::from_secs(30)),
    );
    rig.has(json!({ "n": 0 })).await;
    assert_eq!(
        [rig.skip_pause().await, rig.skip_pause().await],
        [Duration::from_secs(30); 2]
    );
    rig.reports("502").await;
    assert_eq!(
        (rig.env.get_all(), rig.skip_pause().await),
        (json!({ "n": 0 }), Duration::from_millis(500))
    );
    rig.has(json!({ "n": 3 })).await;
    assert_eq!(*seen.lock().unwrap(), [false, true, true, false]);
}

#[tokio::test]
async fn a_stream_resumes_after_the_wait_that_it_asks_for_and_notices_silence() {
    let answer = async |headers: HeaderMap| match headers
        .get("last-event-id")
        .map(|id| id.to_str().unwrap())
    {
        None => (
            EVENTS,
            Body::from("retry: 7000\ndata: {\"a\": 1}\n\nid: 1\ndata: {\"b\": 1}\n\n"),
        ),
        Some(id) => (EVENTS, endless(format!("data: {{\"after\": {id}}}\n\n"))),
    };
    let rig = Rig::new(
        Sse::new(serve(Router::new().route("/", get(answer))).await)
            .patches()
            .idle_timeout(Duration::from_secs(45)),
    );
    rig.reports("closed the connection").await;
    assert_eq!(
        [rig.skip_pause().await, rig.skip_pause().await],
        [Duration::from_millis(500), Duration::from_secs(7)]
    );
    rig.has(json!({ "a": 1, "b": 1, "after": 1 })).await;
    assert_eq!(rig.skip_pause().await, Duration::from_secs(45));
    rig.reports("has been silent for too long").await;
}

#[tokio::test]
async fn a_websocket_reconnects_after_an_oversized_message_and_a_clean_close() {
    let next = counter();
    let answer = move |upgrade: WebSocketUpgrade| async move {
        let n = next();
        upgrade.on_upgrade(async move |mut socket| {
            let last = if n == 0 {
                Message::text(" ".repeat(201))
            } else {
                Message::Close(None)
            };
            for message in [
                Message::text(format!(r#"{{"n": {n}}}"#)),
                Message::Ping("".into()),
                Message::text(r#"{"patched": true}"#),
                last,
            ] {
                socket.send(message).await.unwrap();
            }
            while let Some(Ok(_)) = socket.recv().await {}
        })
    };
    let origin = serve(Router::new().route("/", get(answer)))
        .await
        .replace("http", "ws");
    let rig = Rig::new(WebSocket::new(&origin).patches());
    rig.reports("larger than the limit").await;
    rig.skip_pause().await;
    rig.reports("closed the connection").await;
    assert_eq!(rig.env.get_all(), json!({ "n": 1, "patched": true }));
    Rig::new(WebSocket::new(format!("{origin}/missing")))
        .reports("opened no WebSocket: it answered with HTTP status 404")
        .await;
}

#[tokio::test]
async fn flag_services_are_sent_the_context_in_their_own_ways() {
    let ofrep = async |body: String| match body.contains("SECRET") {
        true => (
            StatusCode::BAD_REQUEST,
            r#"{"errorCode": "INVALID_CONTEXT", "errorDetails": "SECRET"}"#.into(),
        ),
        false => (
            StatusCode::OK,
            format!(r#"{{"flags": [{{"key": "seen", "value": {body}}}]}}"#),
        ),
    };
    let unleash = async |uri: Uri| {
        format!(
            r#"{{"toggles": [{{"name": "{}", "enabled": true}}]}}"#,
            uri.query().unwrap()
        )
    };
    let origin = serve(
        Router::new()
            .route("/ofrep/v1/evaluate/flags", post(ofrep))
            .route("/api/frontend", get(unleash)),
    )
    .await;
    let context = FlagContext::user("a&b")
        .session("s")
        .property("seats", 12)
        .property("remoteAddress", "10.0.0.1");

    let rig = Rig::new(Ofrep::new(&origin).at("flags"));
    rig.env.set_flag_context(context.clone()).await.unwrap();
    assert_eq!(
        rig.env.get_all()["flags"]["seen"],
        json!({ "context": { "targetingKey": "a&b", "seats": 12, "remoteAddress": "10.0.0.1" } })
    );
    let error = rig
        .env
        .set_flag_context(FlagContext::user("SECRET"))
        .await
        .unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("answered with HTTP status 400 (INVALID_CONTEXT)"),
        "{error}"
    );

    let rig = Rig::new(Unleash::new(&origin).app_name("shop").at("flags"));
    rig.env.set_flag_context(context).await.unwrap();
    let query =
        "appName=shop&sessionId=s&userId=a%26b&remoteAddress=10.0.0.1&properties%5Bseats%5D=12";
    assert_eq!(rig.env.get_all(), json!({ "flags": { query: true } }));
}

#[tokio::test]
async fn a_retry_after_that_is_far_off_ends_after_a_day() {
    let next = counter();
    let answer = async move || match next() {
        0 => (
            StatusCode::TOO_MANY_REQUESTS,
            [("retry-after", "1800000000")],
        )
            .into_response(),
        n => format!(r#"{{"flags": [{{"key": "n", "value": {n}}}]}}"#).into_response(),
    };
    let origin = serve(Router::new().route("/ofrep/v1/evaluate/flags", post(answer))).await;
    let rig = Rig::new(Ofrep::new(origin).poll(Duration::from_secs(30)).at("flags"));
    rig.reports("429").await;
    assert_eq!(
        rig.skip_pause().await + rig.skip_pause().await,
        Duration::from_secs(24 * 3600)
    );
    rig.has(json!({ "flags": { "n": 1 } })).await;
    rig.skip_pause().await;
    rig.has(json!({ "flags": { "n": 2 } })).await;
}
