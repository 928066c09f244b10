use futures::FutureExt;
use milieu::{Environment, ErrorKind, IntoSource, LoadEvent, LoadStatus, Setup, SourceState, json};

use crate::loading::NeedsUrl;
use crate::support::Step::{Fail, Hang, Snapshot, Wait};
use crate::support::{Record, Remote, Rig, ms};

fn recording(setup: Setup, events: &Record<String>) -> Setup {
    let events = events.clone();
    setup.on_event(move |event, loader| {
        let all = loader.environment().get_all();
        events.push(match event {
            LoadEvent::BeforeSource { id, .. } => format!("start {id}"),
            LoadEvent::BeforeAdd { id, values, .. } => {
                format!("add {id} {} to {all}", values.to_json())
            }
            LoadEvent::AfterAdd { id, .. } => format!("added {id}: {all}"),
            LoadEvent::SourceCompleted { id, .. } => format!("completed {id}"),
            LoadEvent::SourceFailed { id, .. } => format!("failed {id}"),
            LoadEvent::Failed { .. } => "Failed".into(),
            other => format!("{other:?}"),
        });
    })
}

#[test]
fn hooks_see_every_moment_in_order() {
    let events = Record::new();
    let mut rig = Rig::with(|rig| {
        recording(
            Setup::new()
                .source(rig.after(5, json!({ "a": 1 })).id("a").required())
                .source(rig.failing(9, "x").id("b")),
            &events,
        )
    });
    rig.pass(9);
    assert_eq!(
        events.take(),
        [
            "BeforeLoad",
            "start a",
            "start b",
            r#"add a {"a":1} to {}"#,
            r#"added a: {"a":1}"#,
            "completed a",
            "Ready",
            "failed b",
            "AllCompleted"
        ]
    );
    let _rig = Rig::with(|rig| {
        recording(
            Setup::new().source(rig.failing(0, "x").id("b").required()),
            &events,
        )
    });
    assert_eq!(
        events.take(),
        [
            "BeforeLoad",
            "start b",
            "failed b",
            "Failed",
            "AllCompleted"
        ]
    );
}

fn slow() -> Rig {
    Rig::with(|rig| {
        Setup::new()
            .source(
                rig.after(10, json!({ "a": 1 }))
                    .id("a")
                    .required()
                    .ordered(),
            )
            .source(
                rig.after(10, json!({ "b": 1 }))
                    .id("b")
                    .required()
                    .ordered(),
            )
    })
}

#[test]
fn resolving_or_rejecting_early_lets_the_sources_go_on() {
    let mut rig = slow();
    rig.env.loader().resolve();
    rig.pass(0);
    assert!(rig.env.status().is_ready());
    rig.env.loader().reject("too late");
    rig.pass(20);
    assert_eq!(
        (rig.env.status(), rig.env.get_all()),
        (LoadStatus::Ready, json!({ "a": 1, "b": 1 }))
    );

    let mut rig = slow();
    rig.env.loader().reject("maintenance");
    rig.pass(20);
    assert_eq!(
        (rig.failure(), rig.env.get_all()),
        ("maintenance".into(), json!({ "a": 1, "b": 1 }))
    );
}

#[test]
fn completing_stops_one_source_or_all_even_before_they_start() {
    let mut rig = slow();
    assert_eq!(
        rig.env.loader().source("b").unwrap().state(),
        SourceState::Waiting
    );
    assert_eq!(
        rig.env.loader().complete("c").unwrap_err().kind(),
        ErrorKind::Setup
    );
    rig.env.loader().complete("a").unwrap();
    rig.pass(10);
    assert_eq!(
        (rig.env.status(), rig.env.get_all()),
        (LoadStatus::Ready, json!({ "b": 1 }))
    );

    let mut rig = slow();
    rig.env.loader().complete_all();
    rig.pass(0);
    assert_eq!(
        (rig.env.status(), rig.clock.next_timer(), rig.env.get_all()),
        (LoadStatus::Ready, None, json!({}))
    );
}

#[test]
fn a_hook_that_completes_a_source_stops_it_at_once() {
    let rig = Rig::with(|rig| {
        let twice = rig.script(vec![vec![
            Snapshot(json!({ "a": 1 })),
            Snapshot(json!({ "a": 2 })),
            Fail("unseen"),
        ]]);
        Setup::new()
            .source(twice.id("a").required())
            .source(json!({ "b": 1 }).id("b"))
            .on_event(|event, loader| {
                if let LoadEvent::AfterAdd { id, .. }
                | LoadEvent::BeforeSource { id: id @ "b", .. } = event
                {
                    loader.complete(id).unwrap();
                }
            })
    });
    assert_eq!(
        (rig.env.status(), rig.env.get_all()),
        (LoadStatus::Ready, json!({ "a": 1 }))
    );
}

#[test]
fn reloads_during_a_fetch_cause_exactly_one_more_and_old_values_stay_meanwhile() {
    let mut rig = Rig::new();
    let source = rig.script(
        [1, 2, 3]
            .map(|n| vec![Wait(10), Snapshot(json!({ "n": n }))])
            .into(),
    );
    rig.load_into(
        &rig.env.clone(),
        Setup::new().source(source.clone().id("s").required()),
    );
    for _ in 0..3 {
        rig.pass(2);
        rig.env.loader().reload("s").unwrap();
    }
    rig.pass(13);
    assert_eq!(
        (rig.env.status(), rig.state("s"), rig.env.get("n")),
        (LoadStatus::Ready, SourceState::Loading, Ok(Some(1)))
    );
    rig.pass(100);
    assert_eq!(
        (source.starts.take(), rig.env.get("n")),
        (vec![0, 10], Ok(Some(2)))
    );
}

#[test]
fn reloading_a_live_source_reconnects_it_and_silences_the_old_feed() {
    let remote = Remote::default();
    let mut rig = Rig::with(|_| Setup::new().source(remote.clone().live()));
    let old = remote.feed();
    old.snapshot(json!({ "a": 1 })).unwrap();
    rig.env.loader().reload_all();
    rig.pass(0);
    old.snapshot(json!({ "a": "stale" })).unwrap();
    assert_eq!(rig.env.get("a"), Ok(Some(1)));
    remote.feed().snapshot(json!({ "a": 2 })).unwrap();
    assert_eq!(rig.env.get("a"), Ok(Some(2)));
}

#[test]
fn a_retry_runs_the_failed_source_and_those_that_depend_on_it_but_no_others() {
    let mut rig = Rig::new();
    let (fine, flaky) = (
        rig.after(0, json!({})),
        rig.script(vec![
            vec![Fail("503")],
            vec![Wait(10), Snapshot(json!({ "url": "u" }))],
        ]),
    );
    rig.load_into(
        &rig.env.clone(),
        Setup::new()
            .source(fine.clone().required())
            .source(flaky.required())
            .source(NeedsUrl),
    );
    assert!(rig.failure().ends_with("503"));
    rig.env.loader().retry();
    let mut ready = rig.env.ready();
    rig.pass(9);
    assert_eq!((&mut ready).now_or_never(), None);
    rig.pass(1);
    assert_eq!(
        (ready.now_or_never(), rig.env.get_all(), fine.starts.len()),
        (Some(Ok(())), json!({ "url": "u", "used": "u" }), 1)
    );
}

#[test]
fn a_retry_of_a_future_that_failed_fails_again() {
    let mut rig = Rig::with(|_| {
        Setup::new().source(
            milieu::from_future(async { Err::<milieu::Value, _>("once".into()) }).required(),
        )
    });
    rig.env.loader().retry();
    rig.pass(0);
    assert!(rig.failure().ends_with("once"));
}

#[test]
fn a_second_load_is_refused_until_the_first_is_destroyed() {
    let mut rig = slow();
    assert_eq!(
        rig.env.load(Setup::new()).unwrap_err().kind(),
        ErrorKind::Setup
    );
    rig.pass(10);
    rig.env.loader().destroy();
    rig.load_into(
        &rig.env.clone(),
        Setup::new().source(rig.after(5, json!({ "c": 1 })).required()),
    );
    assert_eq!(rig.env.status(), LoadStatus::Loading);
    rig.pass(50);
    assert_eq!(
        (rig.env.status(), rig.env.get_all()),
        (LoadStatus::Ready, json!({ "c": 1 }))
    );
}

#[test]
fn destroying_or_dropping_the_loader_cancels_its_work_and_resolves_a_pending_load() {
    let mut rig = slow();
    rig.env.loader().destroy();
    rig.pool.run();
    assert_eq!(
        (rig.env.status(), rig.clock.next_timer()),
        (LoadStatus::Ready, None)
    );

    let env = Environment::new();
    let loader = env
        .load(
            Setup::new()
                .source(rig.script(vec![vec![Hang]]).timeout(ms(5)).required())
                .clock(rig.clock.clone()),
        )
        .unwrap();
    assert!(rig.clock.next_timer().is_some());
    drop(loader);
    assert_eq!(
        (env.status(), rig.clock.next_timer()),
        (LoadStatus::Ready, None)
    );
}

#[test]
fn destroying_leaves_a_failed_load_failed() {
    let mut rig = Rig::with(|rig| Setup::new().source(rig.failing(0, "boom").live().required()));
    rig.env.loader().destroy();
    rig.pool.run();
    rig.env.loader().retry();
    assert!(rig.failure().ends_with("boom"));
}
