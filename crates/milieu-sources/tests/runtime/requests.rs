//! Sources that belong to one request.

use crate::support::*;
use milieu::{FlagContext, IntoSource, Setup, from_fn, json};
use milieu_sources::Ofrep;

fn labs() -> milieu::Value {
    json!({ "flags": [{ "key": "labs", "value": true }] })
}

/// A page that was rendered for a signed-in user tells shared caches not to store it.
#[tokio::test]
async fn a_personal_page_is_marked_private() {
    let layer = server(&Log::default())
        .await
        .layer()
        .per_request(|request| {
            let id = request.headers.get("cookie")?.to_str().ok()?;
            Some(
                Setup::new()
                    .flag_context(FlagContext::user(id))
                    .source(json!({ "user": id })),
            )
        });
    let (headers, html) = page(&layer, "ann").await;
    assert!(html.contains("ann"));
    assert!(is_unshared(&headers), "{headers:?}");
}

/// A page that is the same for everyone may be stored by shared caches.
#[tokio::test]
async fn a_common_page_is_not_marked_private() {
    let layer = server(&Log::default()).await.layer().per_request(|_| None);
    assert!(!is_unshared(&page(&layer, "").await.0));
}

/// After a 429, later requests leave the service alone for as long as `Retry-After` says.
#[tokio::test]
async fn retry_after_holds_across_requests() {
    let service = Mock::start(|_, _| Reply::status(429).header("retry-after", "120")).await;
    let origin = service.origin.clone();
    let layer = server(&Log::default()).await.layer().per_request(move |_| {
        let setup = Setup::new().flag_context(FlagContext::user("ann"));
        Some(setup.source(Ofrep::new(&origin).at("flags")))
    });
    for _ in 0..6 {
        page(&layer, "").await;
    }
    assert_eq!(service.seen("").len(), 1);
}

/// Anonymous visitors with no session do not all get one targeting key, unless the log warns of it.
#[tokio::test]
async fn anonymous_visitors_do_not_share_a_key_in_silence() {
    let (service, log) = (
        Mock::start(|_, _| Reply::json(labs())).await,
        Log::default(),
    );
    let origin = service.origin.clone();
    let layer = server(&log)
        .await
        .layer()
        .per_request(move |_| Some(Setup::new().source(Ofrep::new(&origin).at("flags"))));
    page(&layer, "visitor=1").await;
    page(&layer, "visitor=2").await;
    let keys: Vec<_> = service
        .seen("")
        .iter()
        .map(|it| it.body["context"]["targetingKey"].clone())
        .collect();
    let is_shared = matches!(&keys[..], [first, second] if first == second);
    assert!(!is_shared || !log.take().is_empty(), "{keys:?}");
}

/// A request's own flag service opens no event stream, since the page cannot use one.
#[tokio::test]
async fn a_request_opens_no_event_stream() {
    let service = Mock::start(|request, _| {
        let mut answer = labs();
        answer["eventStreams"] =
            json!([{ "type": "sse", "endpoint": { "requestUri": "/events" } }]);
        if request.path == "/events" {
            Reply::events(": hello\n\n")
        } else {
            Reply::json(answer)
        }
    })
    .await;
    let origin = service.origin.clone();
    let layer = server(&Log::default()).await.layer().per_request(move |_| {
        let profile = from_fn(|_| async {
            rest(300).await;
            json!({ "user": "ann" })
        });
        let setup = Setup::new()
            .flag_context(FlagContext::user("ann"))
            .source(profile);
        Some(setup.source(Ofrep::new(&origin).at("flags")))
    });
    for _ in 0..3 {
        assert!(page(&layer, "").await.1.contains("labs"));
    }
    assert_eq!(service.seen("/events").len(), 0);
}

#[tokio::test]
async fn a_page_keeps_the_cache_control_that_the_app_has_set() {
    use tower::ServiceExt;

    let layer = server(&Log::default())
        .await
        .layer()
        .per_request(|_| Some(Setup::new()));
    let router = axum::Router::new()
        .fallback(async || [("cache-control", "max-age=60")])
        .layer(layer);
    let response = router
        .oneshot(axum::extract::Request::new(axum::body::Body::empty()))
        .await
        .unwrap();
    let values: Vec<_> = response.headers().get_all("cache-control").iter().collect();
    assert_eq!(values, ["max-age=60"]);
}

#[tokio::test]
async fn the_session_cookie_gives_each_visitor_a_steady_key_and_no_warning() {
    let (service, log) = (
        Mock::start(|_, _| Reply::json(labs())).await,
        Log::default(),
    );
    let origin = service.origin.clone();
    let layer = server(&log).await.layer().session_cookie();
    let layer =
        layer.per_request(move |_| Some(Setup::new().source(Ofrep::new(&origin).at("flags"))));

    let (first, _) = page(&layer, "").await;
    let cookie = first["set-cookie"]
        .to_str()
        .unwrap()
        .split(';')
        .next()
        .unwrap();
    let (second, _) = page(&layer, &format!("theme=dark; {cookie}")).await;
    page(&layer, "milieu.session.v1=<script>").await;

    let keys: Vec<_> = service
        .seen("")
        .iter()
        .map(|it| it.body["context"]["targetingKey"].clone())
        .collect();
    assert_eq!(
        format!("milieu.session.v1={}", keys[0].as_str().unwrap()),
        cookie
    );
    assert!(
        keys[1] == keys[0] && keys[2] != keys[0] && keys[2] != "<script>",
        "{keys:?}"
    );
    assert!(!second.contains_key("set-cookie") && log.take().is_empty());
}

#[test]
fn the_host_is_found_in_the_uri_as_http_2_has_it_and_in_the_header() {
    for (uri, header, host) in [
        ("https://moss.shop.test:8443/", None, Some("moss.shop.test")),
        ("/", Some("moss.shop.test:80"), Some("moss.shop.test")),
        ("/", Some("[::1]"), Some("[::1]")),
        ("/", None, None),
    ] {
        let mut request = axum::http::Request::builder().uri(uri);
        if let Some(header) = header {
            request = request.header("host", header);
        }
        let (parts, ()) = request.body(()).unwrap().into_parts();
        assert_eq!(milieu_sources::request_host(&parts), host);
    }
}

#[tokio::test]
async fn a_server_warns_at_start_about_a_public_value_that_looks_like_a_secret() {
    let log = Log::default();
    let values = json!({ "auth": { "clientId": "shop", "clientSecret": "made-up" }, "dbPassword": "made-up" });
    let sources = log.attach(Setup::new().source(values.required()));
    let server = milieu_sources::ServerSetup::new(sources, Setup::new())
        .public("auth")
        .public("auth.clientSecret");
    server.start().await.unwrap();
    let logged = log.take();
    assert_eq!(logged.len(), 1, "{logged:?}");
    assert!(
        logged[0].contains("\"auth.clientSecret\" is public") && !logged[0].contains("made-up")
    );
}
