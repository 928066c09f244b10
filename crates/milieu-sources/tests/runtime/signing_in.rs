//! A stream follows the visitor who signs in or out.

use milieu::{FlagContext, IntoSource, Setup};
use milieu_sources::Sse;

use crate::support::*;

fn greeting(user: &str) -> Reply {
    Reply::events(&format!(
        "event: snapshot\nreplaces: page\ndata: {{\"user\":\"{user}\"}}\n\n"
    ))
}

#[tokio::test]
async fn an_optional_header_reconnects_when_it_comes_changes_or_goes() {
    let host =
        Mock::start(|request, _| greeting(request.header("authorization").unwrap_or("nobody")))
            .await;
    let stream = Sse::new(host.url("/stream")).optional_header_from("authorization", "token");
    let environment = start(Setup::new().source(stream));
    let is_for = async |user| soon(|| text(&environment, "user").as_deref() == Some(user)).await;
    assert!(is_for("nobody").await);
    for token in ["Bearer ann", "Bearer bob"] {
        environment.upsert("token", token).unwrap();
        assert!(is_for(token).await);
    }
    environment.upsert("other", 1).unwrap();
    environment.delete("token").unwrap();
    assert!(is_for("nobody").await);
    assert_eq!(host.seen("/stream").len(), 4);
}

#[tokio::test]
async fn a_token_ends_the_back_off_after_a_refusal() {
    let host = Mock::start(|request, _| {
        request
            .header("authorization")
            .map_or(Reply::status(401), greeting)
    })
    .await;
    let stream = Sse::new(host.url("/stream")).optional_header_from("authorization", "token");
    let (environment, _clock) = start_paused(Setup::new().source(stream.id("live")));
    assert!(soon(|| error_of(&environment, "live").is_some()).await);
    environment.upsert("token", "ann").unwrap();
    assert!(soon(|| text(&environment, "user").as_deref() == Some("ann")).await);
}

#[tokio::test]
async fn a_new_flag_context_reconnects_a_back_ends_stream_and_no_other() {
    let host = Mock::start(|request, earlier| match &*request.path {
        "/stream" => greeting(["nobody", "ann", "nobody"][earlier]),
        _ => Reply::events("data: {\"price\":1}\n\n"),
    })
    .await;
    let (stream, prices) = (Sse::new(host.url("/stream")), Sse::new(host.url("/prices")));
    let environment = start(Setup::new().source(stream).source(prices));
    assert!(soon(|| environment.contains_all(["user", "price"])).await);

    environment
        .set_flag_context(FlagContext::user("ann"))
        .await
        .unwrap();
    assert_eq!(text(&environment, "user").unwrap(), "ann");
    let signing_out = environment.set_flag_context(FlagContext::anonymous());
    // The page's values must not show again in between.
    assert_eq!(text(&environment, "user").unwrap(), "ann");
    signing_out.await.unwrap();
    assert_eq!(text(&environment, "user").unwrap(), "nobody");
    assert_eq!(host.seen("/prices").len(), 1);
}
