//! Optional sources whose values do not fit the typed configuration.

use crate::support::*;
use milieu::{Configuration, Environment, IntoSource, Setup, json};
use milieu_sources::Http;
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Shop {
    name: String,
    #[serde(default)]
    columns: u32,
}

#[derive(Configuration, Deserialize)]
#[milieu(check = in_order)]
struct Range {
    least: u32,
    most: u32,
}

fn in_order(range: &Range) -> Result<(), &'static str> {
    if range.least <= range.most {
        Ok(())
    } else {
        Err("the range is upside down")
    }
}

fn shop() -> Setup {
    Setup::new()
        .configuration::<Shop>()
        .source(json!({ "name": "Fern", "columns": 3 }).required())
}

/// Two optional sources with a bad value at one path are both refused, and the load is ready.
#[test]
fn two_bad_optional_sources_do_not_fail_the_load() {
    let environment = Environment::new();
    let setup = shop()
        .source(json!({ "columns": "few" }).id("stored"))
        .source(json!({ "columns": "many" }).id("link"));
    Manual::load(&environment, setup).step();
    assert!(
        environment.status().is_ready(),
        "{:?}",
        environment.status()
    );
    assert_eq!(environment.get("columns"), Ok(Some(3)));
    assert!(error_of(&environment, "stored").is_some() && error_of(&environment, "link").is_some());
}

/// An optional source that breaks the struct's own check is refused, and the load is ready.
#[test]
fn an_optional_source_that_breaks_a_struct_check_does_not_fail_the_load() {
    let environment = Environment::new();
    let setup = Setup::new()
        .configuration::<Range>()
        .source(json!({ "least": 1 }).required())
        .source(json!({ "least": 50 }).id("link"))
        .source(json!({ "most": 9 }).required());
    Manual::load(&environment, setup).step();
    assert!(
        environment.status().is_ready(),
        "{:?}",
        environment.status()
    );
    assert_eq!(environment.get("least"), Ok(Some(1)));
}

/// An optional source that sets a needed value to `null` is refused, and the load is ready.
#[test]
fn an_optional_null_does_not_fail_the_load() {
    let environment = Environment::new();
    Manual::load(
        &environment,
        shop().source(json!({ "name": null }).id("stored")),
    )
    .step();
    assert!(
        environment.status().is_ready(),
        "{:?}",
        environment.status()
    );
    assert_eq!(text(&environment, "name").as_deref(), Some("Fern"));
}

/// An optional source's bad value does not fail a load that still waits for another value.
#[test]
fn a_bad_optional_value_does_not_fail_a_load_that_is_waiting() {
    let (environment, late) = (Environment::new(), Tap::default());
    let setup = Setup::new()
        .configuration::<Shop>()
        .source(late.clone().live())
        .source(json!({ "columns": "few" }).id("link"));
    let mut load = Manual::load(&environment, setup);
    load.step();
    assert_eq!(environment.status().error(), None);
    late.snapshot(json!({ "name": "Fern" }));
    load.step();
    assert!(environment.status().is_ready());
}

/// A polled file that was refused at start stays in error while it answers 304.
#[tokio::test]
async fn a_refused_file_is_not_healed_by_a_304() {
    let host = Mock::start(|request, _| {
        Reply::json(json!({ "columns": "few", "banner": "Sale" })).tagged("\"one\"", request)
    })
    .await;
    let (base, poll) = (Tap::default(), std::time::Duration::from_secs(30));
    let (environment, clock) = start_paused(
        Setup::new()
            .configuration::<Shop>()
            .source(base.clone().live().timeout(NEVER).required())
            .source(
                Http::new(host.url("/offers.json"))
                    .poll(poll)
                    .timeout(NEVER)
                    .id("offers"),
            ),
    );
    assert!(soon(|| !host.seen("").is_empty()).await);
    rest(300).await;
    base.snapshot(json!({ "name": "Fern" }));
    assert!(soon(|| environment.status().is_ready()).await);
    assert!(error_of(&environment, "offers").is_some());
    assert!(hurry(&clock, || host.seen("").len() >= 3).await);
    rest(300).await;
    assert!(
        error_of(&environment, "offers").is_some(),
        "healthy with {}",
        environment.get_all()
    );
}

/// After a stream's first snapshot was refused, a patch alone does not make it healthy with the rest missing.
#[tokio::test]
async fn a_refused_snapshot_is_not_healed_by_a_patch() {
    let (release, released) = tokio::sync::watch::channel(false);
    let stream = move || {
        let mut released = released.clone();
        let first = "event: snapshot\ndata: {\"columns\":\"few\",\"banner\":\"Sale\"}\n\n";
        let later = async move {
            _ = released.wait_for(|is_released| *is_released).await;
            "event: patch\ndata: {\"columns\":4}\n\n"
        };
        use futures::stream::{self, StreamExt};
        let all = stream::iter([first])
            .chain(stream::once(later))
            .chain(stream::pending());
        let body = axum::body::Body::from_stream(all.map(Ok::<_, std::convert::Infallible>));
        async { ([("content-type", "text/event-stream")], body) }
    };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, axum::Router::new().fallback(stream)).into_future());

    let base = Tap::default();
    let environment = start(
        Setup::new()
            .configuration::<Shop>()
            .source(base.clone().live().required())
            .source(milieu_sources::Sse::new(url).id("stream")),
    );
    soon(|| {
        environment
            .snapshot()
            .source("stream")
            .is_some_and(|it| it.is_done())
    })
    .await;
    base.snapshot(json!({ "name": "Fern" }));
    assert!(soon(|| environment.status().is_ready()).await);
    release.send(true).unwrap();
    rest(700).await;
    assert!(
        error_of(&environment, "stream").is_some() || text(&environment, "banner").is_some(),
        "healthy with {}",
        environment.get_all()
    );
}
