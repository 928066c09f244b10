use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use milieu::{Environment, IntoSource, LoadEvent, Setup, Subscription, json};

use crate::support::{Record, Remote, Rig};

#[test]
fn the_same_snapshot_again_wakes_nobody() {
    let (remote, seen) = (Remote::default(), Record::new());
    let rig = Rig::with(|_| Setup::new().source(remote.clone()));
    let values = json!({ "a": { "b": [1, { "c": 2 }] } });
    remote.feed().snapshot(&values).unwrap();
    let record = seen.clone();
    let _all = rig.env.watch(
        |snapshot| snapshot.get_all(),
        move |all| record.push(all.clone()),
    );
    remote.feed().snapshot(&values).unwrap();
    assert_eq!(seen.take(), [values]);
}

#[test]
fn a_callback_may_read_write_subscribe_and_unsubscribe_and_all_see_every_state_in_order() {
    let (env, seen) = (Environment::new(), Record::new());
    let own: Arc<Mutex<Option<Subscription>>> = Arc::default();
    let (inner, slot) = (env.clone(), own.clone());
    let counter = env.watch(
        |snapshot| snapshot.get_or_log::<u8>("n"),
        move |n| match *n {
            Some(3) => drop(slot.lock().unwrap().take()),
            Some(n) => {
                inner.upsert("n", n + 1).unwrap();
                assert_eq!(inner.get("n"), Ok(Some(n + 1)));
                drop(inner.watch(|snapshot| snapshot.get_all(), |_| {}));
            }
            None => {}
        },
    );
    *own.lock().unwrap() = Some(counter);
    let record = seen.clone();
    let _observer = env.watch(
        |snapshot| snapshot.get_or_log::<u8>("n"),
        move |n| record.push(*n),
    );
    env.upsert("n", 1).unwrap();
    env.upsert("n", 0).unwrap();
    assert_eq!(seen.take(), [None, Some(1), Some(2), Some(3), Some(0)]);
}

#[test]
fn a_write_made_by_the_first_call_is_not_lost() {
    let (env, seen) = (Environment::new(), Record::new());
    let (inner, record) = (env.clone(), seen.clone());
    let _watcher = env.watch(
        |snapshot| snapshot.get_or_log::<u8>("n"),
        move |n| {
            record.push(*n);
            inner.upsert("n", 1).unwrap();
        },
    );
    assert_eq!(seen.take(), [None, Some(1)]);
}

#[test]
fn watchers_and_hooks_may_write_and_reload() {
    let mut rig = Rig::new();
    let (source, asked) = (rig.after(10, json!({ "a": 1 })), AtomicBool::new(false));
    let loader = rig.env.loader();
    let _watcher = rig.env.watch(
        |snapshot| snapshot.get_or_log::<u8>("a"),
        move |_| loader.reload_all(),
    );
    let setup = Setup::new()
        .source(source.clone().id("s"))
        .on_event(move |event, loader| {
            loader
                .environment()
                .upsert("hooked", loader.environment().contains_all(["a"]))
                .unwrap();
            if matches!(event, LoadEvent::SourceCompleted { .. })
                && !asked.swap(true, Ordering::Relaxed)
            {
                loader.reload("s").unwrap();
            }
        });
    rig.load_into(&rig.env.clone(), setup);
    rig.pass(100);
    assert_eq!(
        (source.starts.take(), rig.env.get_all()),
        (vec![0, 10], json!({ "a": 1, "hooked": true }))
    );
}

#[test]
fn a_callback_that_panics_does_not_stop_later_changes() {
    let (env, seen) = (Environment::new(), Record::new());
    let record = seen.clone();
    let _watcher = env.watch(
        |snapshot| snapshot.get_or_log::<u8>("n"),
        move |n| {
            if *n == Some(1) {
                panic!("as planned")
            } else {
                record.push(*n)
            }
        },
    );
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| env.upsert("n", 1))).is_err());
    env.upsert("n", 2).unwrap();
    assert_eq!(seen.take(), [None, Some(2)]);
}

#[test]
fn other_threads_never_see_half_a_change_and_no_write_is_lost() {
    static ENV: LazyLock<Environment> = LazyLock::new(Environment::new);
    let pair = |snapshot: &milieu::Snapshot| {
        (
            snapshot.get_or_log::<u32>("a.n"),
            snapshot.get_or_log::<u32>("b.n"),
        )
    };
    let seen = Record::new();
    let record = seen.clone();
    let _watcher = ENV.watch(pair, move |pair| record.push(*pair));
    std::thread::scope(|threads| {
        for writer in 0..2 {
            threads.spawn(move || {
                for step in 0..500 {
                    let n = writer * 1000 + step;
                    ENV.merge(
                        json!({ "a": { "n": n }, "b": { "n": n }, "own": { n.to_string(): true } }),
                    )
                    .unwrap();
                }
            });
            threads.spawn(move || {
                (0..5000)
                    .map(|_| pair(&ENV.snapshot()))
                    .for_each(|(a, b)| assert_eq!(a, b))
            });
        }
    });
    let seen = seen.take();
    assert_eq!(
        (seen.len(), seen.last()),
        (1001, Some(&pair(&ENV.snapshot())))
    );
    assert!(seen.iter().all(|(a, b)| a == b));
    assert_eq!(
        ENV.require::<milieu::Value>("own")
            .unwrap()
            .as_object()
            .unwrap()
            .len(),
        1000
    );
}
