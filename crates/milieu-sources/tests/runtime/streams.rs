//! Event streams whose URL changes.

use crate::support::*;
use milieu::{Environment, IntoSource, Setup, json};
use milieu_sources::{Ofrep, Sse};

/// Follows `/north` through a snapshot and a patch, then moves to `/south`.
async fn moved() -> (Mock, Environment) {
    let host = Mock::start(|request, _| match &*request.path {
        "/north" => {
            Reply::events("id: n1\ndata: {\"skis\":true}\n\nid: n2\ndata: {\"sleds\":true}\n\n")
        }
        _ => Reply::events("id: s1\ndata: {\"sandals\":true}\n\n"),
    })
    .await;
    let stream = Sse::url_from("streamUrl")
        .patches()
        .at("flags")
        .id("stream");
    let environment = start(
        Setup::new()
            .defaults(json!({ "streamUrl": host.url("/north") }))
            .source(stream),
    );
    assert!(soon(|| environment.flag("flags.sleds").is_on()).await);
    environment.upsert("streamUrl", host.url("/south")).unwrap();
    environment.loader().reload("stream").unwrap();
    assert!(soon(|| environment.flag("flags.sandals").is_on()).await);
    (host, environment)
}

/// A stream at a new URL is not sent the last event id of the old one.
#[tokio::test]
async fn a_new_url_gets_no_old_event_id() {
    let (host, _) = moved().await;
    assert_eq!(host.seen("/south")[0].header("last-event-id"), None);
}

/// The first message of a stream at a new URL replaces the values of the old one.
#[tokio::test]
async fn a_new_url_starts_from_its_own_snapshot() {
    let (_, environment) = moved().await;
    assert_eq!(environment.get_all()["flags"], json!({ "sandals": true }));
}

/// When an OFREP stream's ticket has expired, a new URL is got although the flags have not changed.
#[tokio::test]
async fn an_expired_stream_url_is_renewed_past_a_304() {
    let service =
        Mock::start(
            |request, earlier| match (&*request.path, request.parameter("ticket")) {
                ("/events", Some("0")) if earlier == 0 => Reply::events(": hello\n\n").closing(),
                ("/events", Some("0")) => Reply::status(401),
                ("/events", _) => Reply::events(": hello\n\n"),
                _ => {
                    let endpoint = json!({ "requestUri": format!("/events?ticket={earlier}") });
                    let streams = json!([{ "type": "sse", "endpoint": endpoint }]);
                    Reply::json(
                    json!({ "flags": [{ "key": "labs", "value": true }], "eventStreams": streams }),
                )
                .tagged("\"same\"", request)
                }
            },
        )
        .await;
    let source = Ofrep::new(&service.origin).timeout(NEVER).at("flags");
    let (_environment, clock) = start_paused(Setup::new().source(source));
    let is_renewed = || {
        service
            .seen("/events")
            .iter()
            .any(|it| it.parameter("ticket") != Some("0"))
    };
    assert!(
        hurry(&clock, is_renewed).await,
        "{} tries with the old ticket",
        service.seen("/events").len()
    );
}

#[tokio::test]
async fn a_patch_from_a_new_url_is_not_laid_over_the_old_ones_values() {
    let host = Mock::start(|request, _| match &*request.path {
        "/north" => Reply::events("data: {\"skis\":true}\n\n"),
        _ => Reply::events("event: patch\ndata: {\"sandals\":true}\n\n"),
    })
    .await;
    let setup = Setup::new().defaults(json!({ "url": host.url("/north") }));
    let environment = start(setup.source(Sse::url_from("url").at("flags")));
    assert!(soon(|| environment.flag("flags.skis").is_on()).await);
    environment.upsert("url", host.url("/south")).unwrap();
    environment.loader().reload_all();
    assert!(soon(|| environment.get_all()["flags"] == json!({ "sandals": true })).await);
}
