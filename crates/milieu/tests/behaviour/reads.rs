use futures::{FutureExt, Stream, StreamExt};
use milieu::{
    Absolute, Environment, ErrorKind, Interpolation, Lookup, Setup, Value, join_url, json,
};

use crate::support::{Rig, ms};

pub fn drain<S: Stream + Unpin>(stream: &mut S) -> Vec<S::Item> {
    std::iter::from_fn(|| stream.next().now_or_never().flatten()).collect()
}

#[test]
fn streams_start_with_the_present_result_and_skip_repeats() {
    let env = Environment::new();
    let (mut get, mut all) = (env.get_stream::<u8>("a"), env.get_all_stream());
    let (mut both, mut either) = (
        env.contains_all_stream(["a", "b"]),
        env.contains_some_stream(["a", "b"]),
    );
    env.upsert("a", "7").unwrap();
    env.upsert("a", 7).unwrap();
    env.upsert("a", 7).unwrap();
    env.upsert("b", Value::Null).unwrap();
    assert_eq!(drain(&mut get), [Ok(None), Ok(Some(7))]);
    assert_eq!(
        drain(&mut all),
        [
            json!({}),
            json!({ "a": "7" }),
            json!({ "a": 7 }),
            json!({ "a": 7, "b": null })
        ]
    );
    assert_eq!(
        (drain(&mut both), drain(&mut either)),
        (vec![false, true], vec![false, true])
    );
    assert!(
        env.contains_all(["a", "b"])
            && env.contains_some(["x", "b"])
            && !env.contains_all(["a", "x"])
    );
}

#[test]
fn a_stream_that_nobody_polls_keeps_only_the_latest_results() {
    let env = Environment::new();
    let mut stream = env.get_stream::<u32>("a");
    (0..5000).for_each(|value| env.upsert("a", value).unwrap());
    let kept = drain(&mut stream);
    assert_eq!((kept.len(), kept.last()), (1024, Some(&Ok(Some(4999)))));
}

#[test]
fn futures_wait_for_a_non_null_value_any_value_and_true() {
    let env = Environment::new();
    let (mut get, mut all) = (
        env.get_async::<Value>(Lookup::new("a").required()),
        env.get_all_async(),
    );
    let (mut both, mut either) = (
        env.contains_all_async(["a", "b"]),
        env.contains_some_async(["a", "b"]),
    );
    assert_eq!(
        ((&mut all).now_or_never(), (&mut either).now_or_never()),
        (None, None)
    );
    assert_eq!(
        env.get_async(Lookup::<u8>::new("a").or(5)).now_or_never(),
        Some(Ok(5))
    );
    env.upsert("a", Value::Null).unwrap();
    assert_eq!(
        ((&mut get).now_or_never(), (&mut both).now_or_never()),
        (None, None)
    );
    assert_eq!(
        (all.now_or_never(), either.now_or_never()),
        (Some(json!({ "a": null })), Some(()))
    );
    env.merge(json!({ "a": 1, "b": 1 })).unwrap();
    env.upsert("a", 2).unwrap();
    assert_eq!(
        (get.now_or_never(), both.now_or_never()),
        (Some(Ok(json!(1))), Some(()))
    );
    assert_eq!(
        env.get_async::<Vec<u8>>("a")
            .now_or_never()
            .unwrap()
            .unwrap_err()
            .kind(),
        ErrorKind::Value
    );
}

#[test]
fn a_due_time_ends_a_future_empty_and_a_value_cancels_its_timer() {
    let mut rig = Rig::with(|rig| Setup::new().source(rig.after(50, json!({ "a": 1 }))));
    let mut early = Box::pin(rig.env.get_async::<u8>("a").due(ms(49)));
    let late = rig.env.get_async::<u8>("a").due(ms(500));
    rig.pass(48);
    assert_eq!((&mut early).now_or_never(), None);
    rig.pass(1);
    assert_eq!(early.now_or_never(), Some(None));
    rig.pass(1);
    assert_eq!(late.now_or_never(), Some(Some(Ok(1))));
    assert_eq!(rig.clock.next_timer(), None);
}

#[test]
fn options_give_a_default_a_conversion_a_requirement_and_a_prefix() {
    let env = Environment::from_values(json!({ "a": { "b": { "n": "4", "word": "x" } }, "n": 1 }))
        .unwrap();
    assert_eq!(
        env.get(
            Lookup::<u8>::new("n")
                .prefix("b")
                .prefix("a")
                .map(|n| n * 2)
        ),
        Ok(Some(8))
    );
    assert_eq!(env.get(Lookup::<u8>::new("gone").or(3)), Ok(Some(3)));
    assert!(env.get(Lookup::<u8>::new("a.b.word").or(3)).is_err());
    assert_eq!(
        env.get(Lookup::<u8>::new("x").prefix("a").required())
            .unwrap_err()
            .to_string(),
        r#"the setting "a.x" is not defined"#
    );
    let unparsed = env
        .get(Lookup::<String>::new("a.b.word").try_map(|text| text.parse::<std::net::IpAddr>()))
        .unwrap_err();
    assert!(
        unparsed.to_string().contains(
            r#"is the text "x" (set by "values"), which cannot be converted: invalid IP"#
        )
    );
    let inner = env.with_prefix("a").unwrap().with_prefix("b").unwrap();
    assert_eq!(
        (inner.get::<u8>("n"), inner.get::<u8>(Absolute("n"))),
        (Ok(Some(4)), Ok(Some(1)))
    );
}

#[test]
fn interpolation_is_off_unless_asked_for_and_the_read_wins_over_the_app() {
    let values = json!({ "text": "<a> <u.name> <u.id> <none> {{a}}", "a": "<u.id>", "u": { "name": "env", "id": [1] }, "none": null });
    let rig = Rig::with(|_| {
        Setup::new()
            .source(values)
            .delimiters("<", ">")
            .interpolate_from_environment(true)
    });
    let fill = |options: Interpolation| {
        rig.env
            .require(Lookup::new("text").interpolate(options))
            .unwrap()
    };
    assert_eq!(
        rig.env.require::<String>("text").unwrap(),
        "<a> <u.name> <u.id> <none> {{a}}"
    );
    assert_eq!(
        fill(json!({ "u": { "name": "local" } }).into()),
        "<u.id> local [1] <none> {{a}}"
    );
    assert_eq!(
        fill(
            Interpolation::new(json!({ "a": 1 }))
                .use_environment(false)
                .delimiters("{{", "}}")
        ),
        "<a> <u.name> <u.id> <none> 1"
    );
}

#[test]
fn an_interpolated_value_follows_the_values_it_names() {
    let env = Environment::from_values(json!({ "text": "{{a}}", "a": 1, "b": 2 })).unwrap();
    let mut stream = env.get_stream(
        Lookup::new("text").interpolate(Interpolation::default().use_environment(true)),
    );
    env.upsert("text", "{{b}}").unwrap();
    env.upsert("b", 3).unwrap();
    assert_eq!(
        drain(&mut stream),
        ["1", "2", "3"].map(|text| Ok(Some(text.into())))
    );
}

#[test]
fn interpolated_text_has_the_size_limit() {
    let rig = Rig::with(|_| {
        Setup::new()
            .size_limit(10)
            .source(json!({ "text": "{{a}}{{a}}{{a}}" }))
    });
    let error = rig
        .env
        .get(Lookup::new("text").interpolate(json!({ "a": "four" })))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "the interpolated text is larger than the limit of 10 bytes"
    );
}

#[test]
fn a_base_url_and_a_path_get_exactly_one_slash() {
    for (base, path) in [
        ("https://a.test/v1", "x"),
        ("https://a.test/v1/", "/x"),
        ("https://a.test/v1//", "//x"),
    ] {
        assert_eq!(join_url(base, path), "https://a.test/v1/x");
    }
    let env = Environment::from_values(json!({ "api": "/" })).unwrap();
    assert_eq!(env.url("api", "/x#top").unwrap(), "/x#top");
    assert_eq!(env.url("none", "x").unwrap_err().kind(), ErrorKind::Missing);
}

#[test]
fn a_reader_that_returns_no_result_logs_a_wrong_type_once() {
    let rig = Rig::with(|_| Setup::new().source(json!({ "a": "x" })));
    assert_eq!(
        [(); 3].map(|()| rig.env.snapshot().get_or_log::<u8>("a")),
        [None; 3]
    );
    assert_eq!(rig.log.len(), 1);
}
