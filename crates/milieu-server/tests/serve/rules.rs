//! Rules for flags, in the back end's file.

use std::time::Duration;

use axum::Extension;
use milieu_server::prelude::*;
use milieu_server::{Flag, Value, from_fn, json};
use tower::ServiceExt;

use crate::harness::{Backend, FRAMEWORKS, Framework, event};
use crate::stage::{Files, Pricing, Shop, Stage, assert_says, declare, failure};

const ANN: (&str, &str) = ("user", "ann");

#[tokio::test]
async fn the_page_the_json_and_the_stream_have_a_visitors_flags_and_no_rule() {
    for framework in FRAMEWORKS {
        let stage = Stage::on(framework, "[rules.labs]\nonly = { user = ['ann'] }", &[]).await;
        for (user, json) in [
            ("ann", r#"{"flags":{"labs":true}}"#),
            ("bob", r#"{"flags":{"labs":false}}"#),
        ] {
            for path in ["/", "/config.json"] {
                let answer = stage.get(path, &[("user", user)]).await;
                assert_eq!(answer.headers["cache-control"], "private, no-cache");
                assert_says(&answer.text().await, &[json]);
            }
            assert_eq!(
                stage.get("/stream", &[("user", user)]).await.next().await,
                event(json)
            );
        }
        let mut stream = stage.get("/stream", &[ANN]).await;
        stream.next().await;
        stage.edit("[rules.labs]\npercent = 0").await;
        assert_eq!(stream.next().await, event(r#"{"flags":{"labs":false}}"#));
        stage.edit("").await;
        assert_eq!(stream.next().await, event("{}"));
        assert_eq!(stage.warnings(), "");
    }
}

#[tokio::test]
async fn rules_stay_private_also_below_a_public_path() {
    let values = json!({ "app": { "rules": { "labs": { "always": { "user": ["ann"] } } }, "name": "Fern" } });
    let declare = |it: ServerSetup| it.public("app").rules("app.rules", "app").session_cookie();
    let mut backend = Backend::with(
        Framework::Axum,
        Setup::new().source(values),
        Setup::new(),
        declare,
    )
    .await;
    backend.layer = Some(backend.environment.layer());
    let json = backend.get("/config.json", &[]).await.text().await;
    assert_eq!(json, r#"{"app":{"labs":true,"name":"Fern"}}"#);
}

#[tokio::test]
async fn raising_a_percentage_drops_nobody_and_replicas_agree() {
    let stage = Stage::new("rules.labs.percent = 10").await;
    let few = stage.users_with("labs", true).await;
    assert_eq!(
        Stage::new("rules.LABS.percent = 10")
            .await
            .users_with("labs", true)
            .await,
        few
    );
    stage.edit("rules.labs.percent = 50").await;
    let many = stage.users_with("labs", true).await;
    assert!((10..30).contains(&few.len()) && (80..120).contains(&many.len()));
    assert!(few.iter().all(|user| many.contains(user)));
}

#[tokio::test]
async fn the_session_counts_where_there_is_no_user() {
    let stage = Stage::new("").await;
    let first = stage.get("/", &[]).await;
    assert_eq!(first.headers["cache-control"], "private, no-cache");
    let (cookie, _) = first.headers["set-cookie"].split_once(';').unwrap();
    assert_eq!(
        stage.get("/", &[("cookie", cookie)]).await.headers["cache-control"],
        "no-cache"
    );

    stage.edit("rules.labs.percent = 50").await;
    let users = stage.users_with("labs", true).await;
    for id in 0..20 {
        let session = format!("milieu.session.v1={id}");
        assert_eq!(
            stage.flag("labs", &[("cookie", &session)]).await,
            users.contains(&id)
        );
        assert_eq!(
            stage
                .flag("labs", &[("cookie", &session), ("user", "7")])
                .await,
            users.contains(&7)
        );
    }
}

#[tokio::test]
async fn never_comes_before_always_and_always_before_only_and_percent() {
    let stage = Stage::new("").await;
    let staff = [ANN, ("group", "sales"), ("group", "staff")];
    for (rule, is_on) in [
        ("", true),
        ("percent = 0\nalways.user_groups = ['staff']", true),
        (
            "percent = 0\nalways = { user = ['bob'], user_groups = ['x', 'sales'] }",
            true,
        ),
        (
            "percent = 0\nalways.user_groups = ['staf', 'Staff', 'sales\\']",
            false,
        ),
        ("always.user = 'ann'\nnever.user_groups = ['staff']", false),
        ("always.user = ['ann']\nonly.user = ['bob']", true),
        ("only = { user = ['bob'], user_groups = ['staff'] }", true),
        ("only.user = ['ann']\npercent = 0", false),
        ("only.plan = ['pro']", false),
        ("only.user = []", false),
        ("only = {}", false),
        ("never = { user = [], plan = ['free'] }", true),
        ("never.user = ['a\"] or true or [\"', 'an']", true),
    ] {
        stage.edit(&format!("[rules.new_logo]\n{rule}")).await;
        assert_eq!(stage.flag("newLogo", &staff).await, is_on, "{rule}");
    }
    assert_eq!(stage.warnings(), "");
}

#[tokio::test]
async fn variants_split_the_users_in_any_order_and_an_enum_that_is_off_has_its_default() {
    let stage = Stage::new("rules.pricing.variants = { control = 50, annual_first = 50 }").await;
    let annual = stage.users_with("pricing", "annualFirst").await;
    assert!((80..120).contains(&annual.len()));
    assert_eq!(
        stage.users_with("pricing", "control").await.len(),
        200 - annual.len()
    );
    stage
        .edit("rules.pricing.variants = { annualFirst = 50.0, control = 50 }")
        .await;
    assert_eq!(stage.users_with("pricing", "annualFirst").await, annual);
    stage
        .edit("rules.pricing = { percent = 0, variants = { annualFirst = 100 } }")
        .await;
    assert_eq!(stage.flag("pricing", &[ANN]).await, Value::Null);
}

#[tokio::test]
async fn dates_bound_a_rule_and_take_effect_in_an_open_stream() {
    let rule =
        "[rules.labs]\nalways.user = ['ann']\nfrom = 1970-01-02\nuntil = 1970-01-02T02:00+01:00";
    let stage = Stage::new(rule).await;
    let mut stream = stage.get("/stream", &[ANN]).await;
    assert_eq!(stream.next().await, event(r#"{"flags":{"labs":false}}"#));
    stage.clock.advance(Duration::from_secs(86_399));
    tokio::task::yield_now().await;
    assert!(stream.has_nothing_yet());
    stage.clock.advance(Duration::from_secs(1));
    assert_eq!(stream.next().await, event(r#"{"flags":{"labs":true}}"#));
    stage.clock.advance(Duration::from_secs(3600));
    assert_eq!(stream.next().await, event(r#"{"flags":{"labs":false}}"#));
}

#[tokio::test]
async fn a_plain_value_beats_its_rule_with_a_notice() {
    let stage = Stage::on(
        Framework::Axum,
        "[rules.labs]\n[rules.newLogo]",
        &[("APP_FLAGS__NEW_LOGO", "off")],
    )
    .await;
    assert_eq!(
        stage.values(&[ANN]).await,
        json!({ "flags": { "labs": true, "newLogo": false } })
    );
    assert_says(
        &stage.notices().concat(),
        &["rules.newLogo", "no effect", "APP_FLAGS__NEW_LOGO"],
    );
    stage.edit("flags.labs = false\n[rules.labs]").await;
    assert_eq!(stage.flag("labs", &[ANN]).await, false);
    assert_says(
        &stage.notices().concat(),
        &["rules.labs", "no effect", "config.toml, line 1"],
    );
    assert_eq!(stage.warnings(), "");
}

#[tokio::test]
async fn a_wrong_rule_fails_the_start_and_is_refused_later_with_its_line() {
    let stage = Stage::new("rules.labs.only.user = ['ann']").await;
    for (rule, line, cause) in [
        ("[rules.lbas]", 2, r#"did you mean "labs"?"#),
        (
            "[rules.teleport]",
            2,
            "the choices are: labs, newLogo, pricing",
        ),
        ("[rules.labs]\npercnt = 5", 3, r#"did you mean "percent"?"#),
        ("[rules.labs]\npercent = 0.5", 3, "whole number"),
        ("[rules.labs]\npercent = 101", 3, "from 0 to 100"),
        ("[rules.labs]\nalways = ['SECRET']", 3, "table"),
        (
            "[rules.labs]\nalways.user = [['SECRET']]",
            3,
            "list of texts",
        ),
        ("[rules.labs]\nfrom = 2027-01-01T09:00:00", 3, "offset"),
        (
            "[rules.labs]\nfrom = 2027-01-01\nuntil = 2027-01-01",
            2,
            "never in force",
        ),
        ("[rules.labs]\nvariants.on = 100", 2, "only on or off"),
        ("[rules]\nlabs = true", 3, "table"),
        ("[rules.pricing]", 2, "needs `variants`"),
        (
            "[rules.pricing.variants]\nanualFirst = 100",
            3,
            r#"did you mean "annualFirst"?"#,
        ),
        (
            "[rules.pricing]\nvariants = { control = 50, annualFirst = 49.9 }",
            3,
            "add up to 99.9",
        ),
    ] {
        let (toml, place) = (format!("\n{rule}"), format!("config.toml, line {line})"));
        stage.edit(&toml).await;
        for said in [failure("config.toml", &toml).await, stage.warnings()] {
            assert_says(&said, &[&place, cause]);
            assert!(!said.contains("SECRET") && !said.contains("APP_"), "{said}");
        }
        assert_eq!(stage.users_with("labs", true).await, [0; 0]);
        assert_eq!(stage.flag("labs", &[ANN]).await, true);
    }
    let said = failure("config.yaml", "rules:\n  lbas:\n    percent: 5").await;
    assert_says(&said, &["config.yaml, line 2)"]);
}

#[tokio::test]
async fn a_misspelt_section_of_rules_is_a_warning() {
    let stage = Stage::new("[rule.labs]\npercent = 5").await;
    assert_says(&stage.warnings(), &[r#"did you mean "rules"?"#]);
}

#[tokio::test]
async fn rules_with_no_way_to_tell_visitors_apart_fail_the_start() {
    let server = ServerSetup::new(Setup::new(), Setup::new()).rules("rules", "flags");
    assert_says(
        &server.start().await.unwrap_err().to_string(),
        &["session_cookie", "flag_context"],
    );
}

#[tokio::test]
async fn a_handler_reads_the_flag_and_its_explanation_names_the_rule() {
    let stage = Stage::new("\n[rules.pricing]\nvariants.annual_first = 100").await;
    let handler = async |Extension(request): Extension<RequestEnvironment>| {
        let pricing = Shop::fields().flags().pricing();
        assert_eq!(milieu_server::config(pricing.clone()), Pricing::AnnualFirst);
        assert!(
            request
                .public()
                .flag(Flag::is(pricing.clone(), Pricing::AnnualFirst))
                .is_on()
        );
        request.private().explain(pricing).unwrap()[0]
            .shown()
            .to_string()
    };
    let router = axum::Router::new()
        .fallback(handler)
        .layer(stage.environment.layer());
    let answer = router
        .oneshot(axum::http::Request::new(String::new()))
        .await
        .unwrap();
    let body = axum::body::to_bytes(answer.into_body(), 1000)
        .await
        .unwrap();
    assert_eq!(
        stage.files.without_folder(str::from_utf8(&body).unwrap()),
        r#""annualFirst" from rules (rules.pricing in config.toml, line 2)"#
    );
}

#[tokio::test]
async fn a_requests_own_sources_lie_above_its_rules_and_know_its_user() {
    let files = Files::new("config.toml", "[rules.labs]");
    let mut backend =
        Backend::with(Framework::Axum, files.sources(&[]), Shop::setup(), declare).await;
    backend.layer = Some(backend.environment.layer().per_request(|_| {
        let name = from_fn(
            async |it: milieu_server::Environment| json!({ "name": it.flag_context().user_id() }),
        );
        Some(Setup::new().source(name))
    }));
    let mut stream = backend.get("/stream", &[ANN]).await;
    assert_eq!(
        stream.next().await,
        event(r#"{"flags":{"labs":true},"name":"ann"}"#)
    );
    backend.change(json!({ "rules": { "labs": { "percent": 0 } } }));
    assert_eq!(
        stream.next().await,
        event(r#"{"flags":{"labs":false},"name":"ann"}"#)
    );
}

#[tokio::test]
async fn on_actix_the_user_can_come_from_its_own_request_and_a_route_outside_the_layer_is_logged() {
    let files = Files::new("config.toml", "rules.labs.only.user = ['ann']");
    let by_query =
        |it| declare(it).actix_flag_context(|request| FlagContext::user(request.query_string()));
    let mut backend = Backend::with(
        Framework::Actix,
        files.sources(&[]),
        Shop::setup(),
        by_query,
    )
    .await;
    backend.get("/config.json?ann", &[]).await;
    assert_says(&backend.take_log().concat(), &["put the layer around"]);
    backend.layer = Some(backend.environment.layer());
    assert_eq!(
        backend.get("/stream?ann", &[]).await.next().await,
        event(r#"{"flags":{"labs":true}}"#)
    );
}

#[tokio::test]
async fn flags_that_are_refused_only_together_reach_no_visitor() {
    #[derive(Configuration, Default, serde::Deserialize)]
    #[serde(default)]
    struct Pair {
        a: bool,
        b: bool,
    }
    fn not_both(pair: &Pair) -> Result<(), &'static str> {
        if pair.a && pair.b {
            Err("not both")
        } else {
            Ok(())
        }
    }
    #[derive(Configuration, serde::Deserialize)]
    #[allow(dead_code)]
    struct Checked {
        #[milieu(check = not_both)]
        flags: Pair,
    }
    #[derive(Configuration)]
    #[allow(dead_code)]
    struct ByHand {
        flags: Pair,
    }
    impl<'de> serde::Deserialize<'de> for ByHand {
        fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            let flags: Pair = serde::Deserialize::deserialize(&Value::deserialize(input)?["flags"])
                .unwrap_or_default();
            not_both(&flags).map_err(serde::de::Error::custom)?;
            Ok(Self { flags })
        }
    }

    for setup in [
        Setup::new().configuration::<Checked>(),
        Setup::new().configuration::<ByHand>(),
    ] {
        let sources = setup.source(json!({ "rules": { "a": {}, "b": {} } }));
        let declare = |it: ServerSetup| it.public("flags").rules("rules", "flags").session_cookie();
        let mut backend = Backend::with(Framework::Axum, sources, Setup::new(), declare).await;
        backend.layer = Some(backend.environment.layer());
        assert!(
            !backend
                .get("/config.json", &[])
                .await
                .text()
                .await
                .contains("true")
        );
        assert_says(&backend.take_log().concat(), &["would break a check"]);
    }
}

#[tokio::test]
async fn a_rule_for_a_private_flag_publishes_nothing() {
    let sources = Setup::new().source(json!({ "rules": { "open": {}, "hidden": {} } }));
    let declare = |it: ServerSetup| {
        it.public("flags.open")
            .rules("rules", "flags")
            .session_cookie()
    };
    let mut backend = Backend::with(Framework::Axum, sources, Setup::new(), declare).await;
    backend.layer = Some(backend.environment.layer());
    assert_eq!(
        backend.get("/config.json", &[]).await.text().await,
        r#"{"flags":{"open":true}}"#
    );
}

#[tokio::test]
async fn flags_may_lie_at_the_root() {
    let sources = Setup::new().source(json!({ "name": "<null>", "rules": { "labs": {} } }));
    let declare = |it: ServerSetup| {
        it.public("name")
            .public("labs")
            .rules("rules", milieu_server::Path::root())
            .session_cookie()
    };
    let mut backend = Backend::with(Framework::Axum, sources, Setup::new(), declare).await;
    backend.layer = Some(backend.environment.layer());
    assert_eq!(
        backend.get("/config.json", &[]).await.text().await,
        r#"{"labs":true,"name":"\u003cnull>"}"#
    );
}
