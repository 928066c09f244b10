//! Flag services that run unattended on a server, and the options of their clients.

use std::sync::mpsc::channel;
use std::time::Duration;

use milieu::{ConfiguredSource, Flag, FlagContext, IntoSource, Setup, json};
use milieu_sources::{Http, Impression, Ofrep, Unleash};

use crate::support::*;

/// An answer that serves for Unleash, for OFREP and as a file.
fn answer(labs: bool) -> Reply {
    Reply::json(json!({
        "toggles": [{ "name": "labs", "enabled": labs }],
        "flags": [{ "key": "labs", "value": labs }],
        "labs": labs,
    }))
}

/// Each kind of source that polls, with its key from the path `token`.
fn polling_sources(url: &str) -> [ConfiguredSource; 3] {
    [
        Unleash::new(url)
            .token_from("token")
            .report_usage(None)
            .into_source(),
        Ofrep::new(url)
            .header_from("authorization", "token")
            .into_source(),
        Http::new(url)
            .header_from("authorization", "token")
            .poll(Duration::from_secs(30))
            .into_source(),
    ]
}

#[tokio::test]
async fn a_server_refreshes_by_itself_and_recovers_from_a_401() {
    for index in 0..3 {
        let service = Mock::start(|_, earlier| match earlier {
            0 => answer(false),
            1 | 2 => Reply::status(401),
            _ => answer(true),
        })
        .await;
        let source = polling_sources(&service.origin)
            .into_iter()
            .nth(index)
            .unwrap();
        let setup = Setup::new().defaults(json!({ "token": "t" }));
        let (environment, clock) =
            start_paused(setup.source(source.timeout(NEVER).at("flags").id("service")));
        assert!(
            hurry(&clock, || environment.flag("flags.labs").is_on()).await,
            "source {index}"
        );
        assert_eq!(error_of(&environment, "service"), None);
    }
}

#[tokio::test]
async fn each_poll_follows_a_token_that_is_rotated_while_the_old_one_still_works() {
    for index in 0..3 {
        let service =
            Mock::start(|request, _| answer(request.header("authorization") == Some("new"))).await;
        let source = polling_sources(&service.origin)
            .into_iter()
            .nth(index)
            .unwrap();
        let setup = Setup::new().defaults(json!({ "token": "old" }));
        let (environment, clock) =
            start_paused(setup.source(source.timeout(NEVER).at("flags").required()));
        environment.ready().await.unwrap();
        environment.upsert("token", "new").unwrap();
        assert!(
            hurry(&clock, || environment.flag("flags.labs").is_on()).await,
            "source {index}"
        );
    }
}

#[tokio::test]
async fn unleash_takes_its_url_as_given_and_posts_the_context() {
    let service = Mock::start(|_, _| Reply::toggles(&[])).await;
    let source = Unleash::new(service.url("/gateway/flags"))
        .url_as_given()
        .post_context();
    let context = FlagContext::user("ann")
        .session("s1")
        .property("seats", 12)
        .property("environment", "test");
    start(
        Setup::new()
            .flag_context(context)
            .source(source.at("flags").required()),
    )
    .ready()
    .await
    .unwrap();
    let request = &service.seen("")[0];
    assert_eq!(
        (&*request.method, &*request.path, &*request.query),
        ("POST", "/gateway/flags", "")
    );
    let context = json!({ "appName": "milieu", "userId": "ann", "sessionId": "s1", "environment": "test", "properties": { "seats": "12" } });
    assert_eq!(request.body, json!({ "context": context }));
}

#[tokio::test]
async fn a_read_of_a_tracked_flag_is_one_impression_with_its_variant_and_context() {
    let service = Mock::start(|_, _| {
        let variant = json!({ "name": "blue", "enabled": true });
        Reply::json(json!({
            "toggles": [
                { "name": "button", "enabled": true, "variant": variant, "impressionData": true },
                { "name": "untracked", "enabled": true, "impressionData": false },
            ],
            "flags": [{ "key": "rows", "value": 25, "variant": "many" }],
        }))
    })
    .await;
    let (sender, impressions) = channel();
    let note = move |it: &Impression<'_>| {
        sender
            .send(format!(
                "{} {} {:?} {:?}",
                it.flag,
                it.is_on,
                it.variant,
                it.context.user_id()
            ))
            .unwrap();
    };
    let setup = Setup::new()
        .flag_context(FlagContext::user("ann"))
        .source(
            Unleash::new(&service.origin)
                .on_impression(note.clone())
                .at("unleash")
                .required(),
        )
        .source(
            Ofrep::new(&service.origin)
                .on_impression(note)
                .at("ofrep")
                .required(),
        );
    let environment = start(setup);
    environment.ready().await.unwrap();

    assert!(
        environment
            .flag(Flag::variant("unleash.button", "blue"))
            .is_on()
    );
    assert!(
        environment.flag("unleash.untracked").is_on() && environment.flag("ofrep.unknown").is_off()
    );
    assert_eq!(environment.get("ofrep.rows"), Ok(Some(25)));
    assert_eq!(
        impressions.try_iter().collect::<Vec<_>>(),
        [
            r#"button true Some("blue") Some("ann")"#,
            r#"rows false Some("many") Some("ann")"#
        ]
    );
}
