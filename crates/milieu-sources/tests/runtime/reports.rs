//! What has gone wrong for users of other flag SDKs.

use std::time::Duration;

use crate::support::*;
use milieu::{Flag, FlagContext, IntoSource, Setup, json};
use milieu_sources::{Ofrep, Unleash};

/// A visitor whose user id is missing is bucketed by session, and no stand-in for the id is sent.
#[tokio::test]
async fn a_missing_user_id_is_left_out() {
    let service = Mock::start(|_, _| Reply::toggles(&[])).await;
    let context = FlagContext::user("").property("team", None::<String>);
    let source = Unleash::new(&service.origin).at("flags").required();
    start(Setup::new().flag_context(context).source(source))
        .ready()
        .await
        .unwrap();
    let request = &service.seen("")[0];
    assert!(
        request.parameter("userId").is_none() && !request.query.contains("team"),
        "{request:?}"
    );
    assert!(
        request
            .parameter("sessionId")
            .is_some_and(|id| !id.is_empty())
    );
}

/// After quick changes of user, the flags are those of the last one, whichever answer comes last.
#[tokio::test]
async fn the_last_of_several_quick_sign_ins_wins() {
    let service = Mock::start(|request, _| match request.parameter("userId") {
        Some("cy") => Reply::toggles(&["cy"]),
        user => Reply::toggles(&[user.unwrap_or("guest")]).after(300),
    })
    .await;
    let environment =
        start(Setup::new().source(Unleash::new(&service.origin).at("flags").required()));
    environment.ready().await.unwrap();
    for user in ["", "ann", "", "bob"] {
        environment.set_flag_context(FlagContext::user(user));
        rest(20).await;
    }
    environment
        .set_flag_context(FlagContext::user("cy"))
        .await
        .unwrap();
    rest(600).await;
    assert_eq!(environment.get_all()["flags"], json!({ "cy": true }));
}

/// During an outage no flag turns on by itself, and those that were on stay on.
#[tokio::test]
async fn an_outage_changes_no_flag() {
    let service = Mock::start(|_, earlier| match earlier {
        0 => Reply::toggles(&["search"]),
        1 => Reply::json(json!({ "status": "degraded" })),
        2 => Reply::json(json!({ "toggles": null })),
        _ => Reply::status(504),
    })
    .await;
    let source = Unleash::new(&service.origin)
        .report_usage(None)
        .timeout(NEVER)
        .at("flags");
    let (environment, clock) = start_paused(Setup::new().source(source.id("service")));
    assert!(hurry(&clock, || service.seen("").len() >= 5).await);
    assert!(environment.flag("flags.search").is_on() && environment.flag("flags.labs").is_off());
    assert!(error_of(&environment, "service").is_some());
}

/// A flag that is on for everyone never shows as off while a user signs out.
#[tokio::test]
async fn signing_out_does_not_flash_a_common_flag_off() {
    let service = Mock::start(|_, _| Reply::toggles(&["search"]).after(100)).await;
    let source = Unleash::new(&service.origin).at("flags").required();
    let environment = start(
        Setup::new()
            .flag_context(FlagContext::user("ann"))
            .source(source),
    );
    environment.ready().await.unwrap();
    let (sender, states) = std::sync::mpsc::channel();
    let flag = Flag::new("flags.search");
    let _watcher = environment.watch(
        move |values| values.flag(&flag),
        move |state| _ = sender.send(*state),
    );
    environment
        .set_flag_context(FlagContext::anonymous())
        .await
        .unwrap();
    let states: Vec<_> = states.try_iter().collect();
    assert!(
        states.iter().all(|state| !state.is_off()) && states.last().unwrap().is_on(),
        "{states:?}"
    );
}

/// Values that a service sends as text read as the type that is asked for.
#[tokio::test]
async fn values_sent_as_text_read_as_their_type() {
    let flags = [
        ("rows", "25"),
        ("labs", "true"),
        ("limits", r#"{"cart":9}"#),
    ]
    .map(|(key, value)| json!({ "key": key, "value": value, "variant": value }));
    let service = Mock::start(move |_, _| Reply::json(json!({ "flags": flags }))).await;
    let environment =
        start(Setup::new().source(Ofrep::new(&service.origin).at("flags").required()));
    environment.ready().await.unwrap();
    assert_eq!(environment.get("flags.rows"), Ok(Some(25)));
    assert!(environment.flag("flags.labs").is_on());
    let limits: std::collections::BTreeMap<String, u32> =
        environment.require("flags.limits").unwrap();
    assert_eq!(limits["cart"], 9);
}

/// Asking for a variant counts once, as "no" if the flag is off, and the counts are sent with the token.
#[tokio::test]
async fn a_variant_of_an_off_flag_counts_as_no() {
    let toggle = json!({ "name": "cart.button", "enabled": true, "variant": { "name": "blue", "enabled": true } });
    let service = Mock::start(move |_, _| Reply::json(json!({ "toggles": [toggle] }))).await;
    let source = Unleash::new(&service.origin)
        .token("quince")
        .report_usage(Duration::from_secs(5));
    let (environment, clock) =
        start_paused(Setup::new().source(source.timeout(NEVER).at("flags").required()));
    environment.ready().await.unwrap();
    assert!(
        environment
            .flag(Flag::variant("flags.banner", "wide"))
            .is_off()
    );
    assert!(
        environment
            .flag(Flag::variant("flags.cart.button", "blue"))
            .is_on()
    );
    assert!(hurry(&clock, || !service.seen("/metrics").is_empty()).await);
    let report = &service.seen("/metrics")[0];
    let counts = &report.body["bucket"]["toggles"];
    assert_eq!(
        (&counts["banner"]["yes"], &counts["banner"]["no"]),
        (&json!(0), &json!(1)),
        "{counts}"
    );
    assert_eq!(
        counts["cart.button"]["variants"],
        json!({ "blue": 1 }),
        "{counts}"
    );
    assert_eq!(report.header("authorization"), Some("quince"));
}
