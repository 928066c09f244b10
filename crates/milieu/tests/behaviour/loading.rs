use futures::channel::mpsc;
use futures::future::select;
use futures::{FutureExt, stream};
use milieu::testing::ManualClock;
use milieu::{
    Clock, Environment, Error, ErrorKind, Feed, IntoSource, LoadStatus, Setup, Sleep, Source,
    SourceState, Update, Value, from_fn, from_future, from_stream, json,
};

use crate::support::Step::{Fail, Hang, Patch, Snapshot, Wait};
use crate::support::{Record, Rig, Script, ms};

#[test]
fn values_lists_futures_streams_and_functions_that_answer_at_once_are_there_before_any_poll() {
    let env = Environment::new();
    let setup = Setup::new()
        .source(json!({ "value": 1 }))
        .source(vec![
            json!({ "list": { "a": 1 } }),
            json!({ "LIST": { "b": null } }),
        ])
        .source(from_future(async { json!({ "future": 1 }) }))
        .source(from_stream(stream::iter([
            Update::snapshot(json!({ "stream": 1 })),
            Update::patch(json!({ "patch": 1 })),
        ])))
        .source(
            from_future(async { Err::<Value, _>(Error::new("no")) })
                .or(from_fn(|_| async { json!({ "fallback": 1 }) }))
                .required(),
        );
    let _loader = env.load(setup).unwrap();
    assert_eq!(
        env.get_all(),
        json!({ "value": 1, "list": { "a": 1, "b": null }, "future": 1, "stream": 1, "patch": 1, "fallback": 1 })
    );
    assert!(env.status().is_ready());
}

#[test]
fn the_load_is_ready_when_the_required_sources_are_done_and_at_once_without_any() {
    assert_eq!(Environment::new().status(), LoadStatus::Idle);
    assert!(
        Rig::with(|rig| Setup::new().source(rig.after(10, json!({}))))
            .env
            .status()
            .is_ready()
    );
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .source(rig.after(10, json!({})).required())
            .source(rig.after(99, json!({})).id("slow"))
    });
    let ready = rig.env.ready();
    assert_eq!(rig.env.status(), LoadStatus::Loading);
    rig.pass(10);
    assert_eq!(
        (ready.now_or_never(), rig.state("slow")),
        (Some(Ok(())), SourceState::Loading)
    );
}

#[test]
fn the_first_required_failure_fails_the_load_while_the_others_go_on() {
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .source(rig.failing(20, "later").id("a").required())
            .source(
                rig.script(vec![vec![
                    Snapshot(json!({ "kept": 1 })),
                    Wait(10),
                    Fail("boom"),
                ]])
                .id("b")
                .required(),
            )
            .source(rig.after(30, json!({ "c": 1 })))
    });
    rig.pass(30);
    assert_eq!(
        rig.failure(),
        r#"the environment source "b" failed to load: boom"#
    );
    assert_eq!(rig.env.get_all(), json!({ "kept": 1, "c": 1 }));
}

#[test]
fn an_optional_or_ignored_failure_is_logged_and_visible_but_fails_nothing() {
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .source(rig.failing(5, "x").id("a"))
            .source(rig.failing(10, "y").id("b").required().ignore_error())
    });
    rig.pass(9);
    assert_eq!(rig.env.status(), LoadStatus::Loading);
    rig.pass(1);
    assert!(rig.env.status().is_ready());
    let errors: Vec<String> = rig
        .env
        .snapshot()
        .sources()
        .iter()
        .map(|source| source.error().unwrap().to_string())
        .collect();
    assert_eq!(
        (rig.log.take(), rig.state("a")),
        (errors, SourceState::Failed)
    );
}

#[test]
fn a_mistake_in_the_setup_fails_the_load_and_starts_nothing() {
    let rig = Rig::with(|_| {
        Setup::new()
            .source(json!({ "a": 1 }).id("x"))
            .source(json!({}).id("x"))
    });
    assert_eq!(
        (rig.failure(), rig.env.get_all()),
        (
            r#"two environment sources have the id "x""#.into(),
            json!({})
        )
    );
    assert!(
        Rig::with(|_| Setup::new().source(json!({}).at("a..b")))
            .failure()
            .contains("empty segment")
    );
    assert!(
        Rig::with(|_| Setup::new().defaults(json!(1)))
            .failure()
            .contains("not a JSON object")
    );
    assert!(
        Rig::with(|_| Setup::new().source(json!(1).required()))
            .failure()
            .contains("not a JSON object")
    );
}

#[test]
fn sources_without_an_id_get_distinct_ones() {
    let named = || milieu::Document::default().named("c.json");
    let rig = Rig::with(|_| {
        Setup::new()
            .source(named())
            .source(named())
            .source(json!({}))
    });
    let ids: Vec<String> = rig
        .env
        .snapshot()
        .sources()
        .iter()
        .map(|source| source.id().into())
        .collect();
    assert_eq!(ids, ["c.json", "c.json #2", "source #3"]);
}

#[test]
fn ordered_sources_start_in_turn_and_all_others_at_once() {
    let mut rig = Rig::new();
    let live = rig.script(vec![vec![Wait(10), Snapshot(json!({})), Hang]]);
    let scripts = [
        live,
        rig.after(5, json!({})),
        rig.failing(10, "x"),
        rig.after(0, json!({})),
    ];
    let [a, b, c, d] = scripts.clone();
    rig.load_into(
        &rig.env.clone(),
        Setup::new()
            .source(a.live().ordered())
            .source(b)
            .source(c.ordered())
            .source(d.ordered()),
    );
    rig.pass(50);
    assert_eq!(
        scripts.map(|script| script.starts.take()),
        [[0], [0], [10], [20]]
    );
}

#[test]
fn map_runs_before_middleware_and_both_before_the_path() {
    let rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "at": { "sibling": 1 } }))
            .source(
                json!(1)
                    .id("s")
                    .at("at.here")
                    .map(|value| json!({ "mapped": value })),
            )
            .middleware(|id, values| Ok(json!({ id: values })))
    });
    assert_eq!(
        rig.env.get_all(),
        json!({ "at": { "sibling": 1, "here": { "s": { "mapped": 1 } } } })
    );
    assert!(
        Rig::with(|_| Setup::new()
            .source(json!({}).required())
            .middleware(|_, _| Err("unsigned".into())))
        .failure()
        .ends_with("unsigned")
    );
}

#[test]
fn maps_middleware_error_handlers_and_hooks_run_in_the_order_given() {
    let (sender, receiver) = std::sync::mpsc::channel();
    let hook = |name: &'static str| {
        let sender = sender.clone();
        move |event: milieu::LoadEvent<'_>, _: &milieu::LoaderHandle| {
            if let milieu::LoadEvent::Ready = event {
                sender.send(name).unwrap();
            }
        }
    };
    let rig = Rig::with(|rig| {
        let source = rig
            .script(vec![vec![Fail("boom")]])
            .on_error(|error| Err(format!("{error}, first").into()))
            .on_error(|error| Ok(json!(format!("{error}, second"))))
            .on_error(|_| Ok(json!("not reached")))
            .map(|value| json!({ "a": value }))
            .map(|value| json!({ "b": value }));
        Setup::new()
            .source(source.required())
            .middleware(|_, values| Ok(json!({ "c": values })))
            .middleware(|_, values| Ok(json!({ "d": values })))
            .on_event(hook("first"))
            .on_event(hook("second"))
    });
    assert_eq!(
        rig.env.get_all(),
        json!({ "d": { "c": { "b": { "a": "boom, first, second" } } } })
    );
    assert_eq!(receiver.try_iter().collect::<Vec<_>>(), ["first", "second"]);
}

#[test]
fn an_error_handler_recovers_with_a_patch_or_passes_an_error_on() {
    let script = |rig: &Rig| {
        rig.script(vec![vec![Snapshot(json!({ "a": 1 })), Fail("boom")]])
            .id("s")
            .required()
    };
    let rig = Rig::with(|rig| {
        Setup::new().source(script(rig).on_error(|error| Ok(json!({ "cause": error.to_string() }))))
    });
    assert_eq!(
        (rig.env.status(), rig.env.get_all()),
        (LoadStatus::Ready, json!({ "a": 1, "cause": "boom" }))
    );
    assert!(
        Rig::with(|rig| Setup::new().source(script(rig).on_error(Err)))
            .failure()
            .ends_with("boom")
    );
    assert!(
        Rig::with(|rig| Setup::new().source(script(rig).on_error(|_| Err("other".into()))))
            .failure()
            .ends_with("other")
    );
}

#[test]
fn a_chain_takes_the_first_alternative_that_works_or_lists_every_cause() {
    let mut rig = Rig::with(|rig| {
        let chain = rig
            .after(99, json!({ "a": 1 }))
            .timeout(ms(10))
            .required()
            .or(rig.failing(5, "two"))
            .or(json!({ "a": 3 }).at("inner"));
        Setup::new().source(chain.at("outer"))
    });
    rig.pass(14);
    assert_eq!(rig.env.status(), LoadStatus::Loading);
    rig.pass(200);
    assert_eq!(
        rig.env.get_all(),
        json!({ "outer": { "inner": { "a": 3 } } })
    );
    let rig = Rig::with(|rig| {
        Setup::new().source(
            rig.failing(0, "one")
                .or(rig.failing(0, "two"))
                .or(rig.failing(0, "three"))
                .id("c")
                .required(),
        )
    });
    assert_eq!(
        rig.failure(),
        "the environment source \"c\" failed to load: every alternative failed:\n- one\n- two\n- three"
    );
}

#[test]
fn a_fatal_error_ends_the_chain_and_a_permanent_one_only_the_retries() {
    let load = |mark: fn(Error) -> Error| {
        let first =
            from_fn(move |_| async move { Err::<Value, _>(mark(Error::new("no"))) }).retry(5);
        Rig::with(|_| Setup::new().source(first.or(json!({})).or(json!({})).required()))
            .env
            .status()
    };
    assert!(
        load(Error::fatal)
            .error()
            .unwrap()
            .to_string()
            .ends_with(": no")
    );
    assert_eq!(
        (load(Error::permanent), load(|error| error)),
        (LoadStatus::Ready, LoadStatus::Loading)
    );
}

#[test]
fn each_attempt_has_its_own_timeout_and_the_waits_between_double() {
    let mut rig = Rig::new();
    let source = rig.script(vec![vec![Hang]]);
    rig.load_into(
        &rig.env.clone(),
        Setup::new().source(source.clone().retry(3).timeout(ms(100)).required()),
    );
    rig.pass(3899);
    assert_eq!(rig.env.status(), LoadStatus::Loading);
    rig.pass(1);
    assert_eq!(source.starts.take(), [0, 600, 1700, 3800]);
    assert!(rig.failure().ends_with("it timed out after 100 ms"));
    assert_eq!(rig.clock.next_timer(), None);
}

#[test]
fn jitter_takes_up_to_half_of_a_wait_away_and_waits_stop_growing_at_thirty_seconds() {
    struct Unlucky(milieu::testing::ManualClock);
    impl milieu::Clock for Unlucky {
        fn now(&self) -> std::time::Duration {
            self.0.now()
        }
        fn sleep(&self, duration: std::time::Duration) -> milieu::Sleep {
            self.0.sleep(duration)
        }
        fn jitter(&self) -> u16 {
            u16::MAX
        }
    }
    let mut rig = Rig::new();
    let source = rig.failing(0, "x");
    rig.spawn(
        rig.env
            .load(
                Setup::new()
                    .source(source.clone().retry(9))
                    .clock(Unlucky(rig.clock.clone())),
            )
            .unwrap(),
    );
    rig.pass(100_000);
    let waits: Vec<u128> = source
        .starts
        .take()
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .collect();
    assert_eq!(
        waits,
        [251, 501, 1001, 2001, 4001, 8001, 15001, 15001, 15001]
    );
}

#[test]
fn a_timeout_without_a_clock_says_so() {
    let env = Environment::new();
    let _loader = env
        .load(
            Setup::new().source(
                from_future(std::future::pending::<Value>())
                    .timeout(ms(1))
                    .required(),
            ),
        )
        .unwrap();
    assert!(
        env.status()
            .error()
            .unwrap()
            .to_string()
            .contains("Setup::clock")
    );
}

#[test]
fn a_plain_stream_is_done_at_its_end_and_a_live_one_at_its_first_value() {
    for live in [false, true] {
        let (sender, receiver) = mpsc::unbounded::<Value>();
        let source = from_stream(receiver).required();
        let mut rig = Rig::with(|_| Setup::new().source(if live { source.live() } else { source }));
        sender.unbounded_send(json!({ "a": 1 })).unwrap();
        rig.pass(60_000);
        assert_eq!(
            (rig.env.status().is_ready(), rig.clock.next_timer()),
            (live, None)
        );
        sender.unbounded_send(json!({ "b": 2 })).unwrap();
        drop(sender);
        rig.pass(0);
        assert_eq!(
            (rig.env.status(), rig.env.get_all()),
            (LoadStatus::Ready, json!({ "b": 2 }))
        );
    }
}

#[test]
fn a_live_source_counts_as_failed_keeps_trying_and_recovers() {
    let mut rig = Rig::with(|rig| {
        let attempts = vec![
            vec![Hang],
            vec![Fail("refused")],
            vec![Snapshot(json!({ "a": 1 })), Wait(1000), Fail("lost")],
            vec![Patch(json!({ "b": 2 })), Hang],
        ];
        Setup::new().source(rig.script(attempts).id("s").live().required())
    });
    rig.pass(10_000);
    assert!(rig.failure().ends_with("timed out after 10 s"));
    rig.pass(500);
    assert!(rig.failure().ends_with("refused"));
    rig.pass(1000);
    assert_eq!(
        (rig.env.status(), rig.state("s")),
        (LoadStatus::Ready, SourceState::Loaded)
    );
    rig.pass(1000);
    assert_eq!(
        (rig.env.status(), rig.state("s"), rig.env.get_all()),
        (LoadStatus::Ready, SourceState::Failed, json!({ "a": 1 }))
    );
    rig.pass(500);
    assert_eq!(
        (
            rig.env.snapshot().source("s").unwrap().error(),
            rig.env.get_all()
        ),
        (None, json!({ "a": 1, "b": 2 }))
    );
}

#[test]
fn a_connection_that_ends_within_a_second_does_not_reset_the_back_off() {
    let mut rig = Rig::new();
    let script = rig.script(vec![vec![Snapshot(json!({})), Fail("closed")]]);
    rig.load_into(&rig.env.clone(), Setup::new().source(script.clone().live()));
    rig.pass(4000);
    assert_eq!(script.starts.take(), [0, 500, 1500, 3500]);
}

/// A script whose wait before a retry is the shorter of the back-off and `patience`.
struct Impatient {
    script: Script,
    clock: ManualClock,
    patience: u64,
}

impl Source for Impatient {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        self.script.load(feed).await
    }

    async fn wait_to_retry(&self, back_off: Sleep) {
        select(back_off, self.clock.sleep(ms(self.patience))).await;
    }
}

#[test]
fn a_source_can_cut_its_back_off_short_also_inside_a_fallback_chain() {
    let mut rig = Rig::new();
    let script = rig.script(vec![vec![Snapshot(json!({})), Fail("closed")]]);
    let source = Impatient {
        script: script.clone(),
        clock: rig.clock.clone(),
        patience: 1200,
    };
    let setup = Setup::new().source(source.live().or(json!({})));
    rig.load_into(&rig.env.clone(), setup);
    rig.pass(4000);
    assert_eq!(script.starts.take(), [0, 500, 1500, 2700, 3900]);
}

#[test]
fn a_panic_in_the_wait_before_a_retry_fails_the_source() {
    struct Broken;

    impl Source for Broken {
        async fn load(&self, _feed: Feed) -> Result<(), Error> {
            Err(Error::new("refused"))
        }

        async fn wait_to_retry(&self, back_off: Sleep) {
            back_off.await;
            panic!("a bug in the source");
        }
    }

    let mut rig = Rig::with(|_| Setup::new().source(Broken.retry(1).required()));
    rig.pass(500);
    assert!(rig.failure().contains("has panicked"), "{}", rig.failure());
}

#[test]
fn a_bad_item_of_a_live_stream_is_reported_and_the_stream_goes_on() {
    let (sender, receiver) = mpsc::unbounded();
    let mut rig = Rig::with(|_| Setup::new().source(from_stream(receiver).live().id("s")));
    sender.unbounded_send(Ok(json!({ "a": 1 }))).unwrap();
    sender.unbounded_send(Err(Error::new("garbled"))).unwrap();
    rig.pass(0);
    assert!(rig.env.snapshot().source("s").unwrap().error().is_some() && rig.log.len() == 1);
    sender.unbounded_send(Ok(json!({ "a": 2 }))).unwrap();
    rig.pass(0);
    assert_eq!(
        (
            rig.env.snapshot().source("s").unwrap().error(),
            rig.env.get("a")
        ),
        (None, Ok(Some(2)))
    );
}

#[test]
fn a_live_alternative_that_cannot_connect_yields_to_its_fallback() {
    let mut rig = Rig::with(|rig| {
        Setup::new().source(
            rig.failing(10, "refused")
                .live()
                .or(json!({ "a": 1 }))
                .required(),
        )
    });
    rig.pass(10);
    assert_eq!(
        (rig.env.status(), rig.clock.next_timer()),
        (LoadStatus::Ready, None)
    );
}

#[test]
fn a_live_source_can_count_as_failed_and_go_on_listening_unless_a_fallback_waits() {
    let remote = crate::support::Remote::default();
    let mut rig = Rig::with(|_| Setup::new().source(remote.clone().live().required()));
    let feed = remote.feed();
    feed.fail("garbled".into());
    rig.pass(60_000);
    assert!(rig.failure().ends_with("garbled"));
    feed.snapshot(json!({})).unwrap();
    rig.pass(0);
    assert!(rig.env.status().is_ready());

    let mut rig =
        Rig::with(|_| Setup::new().source(remote.clone().live().or(json!({ "a": 1 })).required()));
    remote.feed().fail("garbled".into());
    rig.pass(0);
    assert_eq!(
        (rig.env.status(), rig.env.get_all(), rig.log.len()),
        (LoadStatus::Ready, json!({ "a": 1 }), 0)
    );
}

#[test]
fn an_endless_stream_that_is_always_ready_does_not_block_the_start() {
    let env = Environment::new();
    let _loader = env
        .load(
            Setup::new()
                .source(from_stream(stream::repeat(json!({ "a": 1 }))))
                .source(json!({ "b": 1 }).required()),
        )
        .unwrap();
    assert!(env.status().is_ready());
}

#[test]
fn a_source_waiting_for_a_value_ignores_the_default_while_an_earlier_required_source_loads() {
    for (file, expected) in [(json!({ "url": "real" }), "real"), (json!({}), "default")] {
        let mut rig = Rig::with(|rig| {
            let second = from_fn(|env| async move {
                Ok(json!({ "used": env.get_async::<String>("url").await? }))
            });
            Setup::new()
                .defaults(json!({ "url": "default" }))
                .source(rig.after(10, file).required())
                .source(second)
        });
        assert_eq!(rig.env.get::<String>("used"), Ok(None));
        assert_eq!(
            rig.env.get_async::<String>("url").now_or_never(),
            Some(Ok("default".into()))
        );
        rig.pass(10);
        assert_eq!(rig.env.require::<String>("used").unwrap(), expected);
    }
}

pub struct NeedsUrl;

impl Source for NeedsUrl {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let url: String = feed.require("url").await?;
        feed.snapshot(json!({ "used": url }))
    }
}

#[test]
fn a_source_whose_url_stays_unset_is_skipped_which_fails_only_a_required_one() {
    let load = |file: Value, source| {
        let mut rig = Rig::with(|rig| {
            Setup::new()
                .source(rig.after(500, file).required())
                .source(source)
        });
        rig.pass(500);
        rig
    };
    assert_eq!(
        load(json!({ "url": "u" }), NeedsUrl.timeout(ms(10)))
            .env
            .require::<String>("used")
            .unwrap(),
        "u"
    );
    let rig = load(json!({}), NeedsUrl.live().id("s"));
    assert_eq!(
        (
            rig.env.status(),
            rig.state("s"),
            rig.log.len(),
            rig.clock.next_timer()
        ),
        (LoadStatus::Ready, SourceState::Skipped, 0, None)
    );
    let rig = load(json!({}), NeedsUrl.id("s").required());
    assert_eq!(
        rig.failure(),
        r#"the environment source "s" failed to load: the setting "url" is not defined"#
    );
    assert_eq!(
        rig.env.status().error().unwrap().problems()[0].kind(),
        ErrorKind::Skipped
    );
}

#[test]
fn initializers_run_in_turn_after_the_required_sources_and_hold_the_load() {
    let seen = Record::new();
    let mut rig = Rig::with(|rig| {
        let (first, second, clock) = (seen.clone(), seen.clone(), rig.clock.clone());
        Setup::new()
            .source(rig.after(10, json!({ "a": 1 })).required())
            .initializer(move |env| {
                first.push(env.get_all());
                milieu::Clock::sleep(&clock, ms(10)).map(Ok)
            })
            .initializer(move |_| {
                second.push(json!("second"));
                std::future::ready(if second.len() < 3 {
                    Err("no session".into())
                } else {
                    Ok(())
                })
            })
    });
    rig.pass(19);
    assert_eq!(rig.env.status(), LoadStatus::Loading);
    rig.pass(1);
    assert_eq!(
        rig.failure(),
        "an initializer of the environment failed: no session"
    );
    rig.env.loader().retry();
    rig.pass(0);
    assert_eq!(
        (rig.env.status(), seen.take()),
        (
            LoadStatus::Ready,
            vec![json!({ "a": 1 }), json!("second"), json!("second")]
        )
    );
}
