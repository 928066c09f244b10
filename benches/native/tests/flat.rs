//! A long life leaves nothing behind. It is one test, since the allocator counts for the whole process.

#![allow(clippy::unwrap_used)]

use std::alloc::System;
use std::time::Duration;

use futures::FutureExt;
use milieu::__private::StaticValue;
use milieu::testing::ManualClock;
use milieu::{Environment, IntoSource, Setup, Update, Value, from_future, from_stream, json};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The bytes that the last nine tenths of `count` steps have left allocated.
fn growth(count: u32, mut step: impl FnMut(u32)) -> isize {
    let held = || {
        ALLOCATOR.stats().bytes_allocated as isize - ALLOCATOR.stats().bytes_deallocated as isize
    };
    (0..count / 10).for_each(&mut step);
    let before = held();
    (count / 10..count).for_each(step);
    held() - before
}

#[test]
fn updates_and_scopes_leave_memory_watchers_and_timers_flat() {
    let (environment, clock, (sender, receiver)) = (
        Environment::new(),
        ManualClock::new(),
        futures::channel::mpsc::unbounded(),
    );
    let mut loader = environment
        .load(
            Setup::new()
                .source(from_stream(receiver).live())
                .clock(clock.clone()),
        )
        .unwrap();
    let _kept = environment.watch(|values| values.get_or_log::<u32>("n"), |_| {});

    let updates = growth(100_000, |n| {
        let _passing = environment.watch(
            move |values| values.get_or_log::<u32>(format!("unset{n}")),
            |_| {},
        );
        let patch =
            json!({ "n": n, format!("key{n}"): n, format!("key{}", n.wrapping_sub(1)): null });
        sender.unbounded_send(Update::patch(patch)).unwrap();
        (&mut loader).now_or_never();
    });
    assert_eq!(
        environment.get_all(),
        json!({ "n": 99_999, "key99999": 99_999 })
    );

    let scopes = growth(10_000, |n| {
        let scope = environment.scope();
        let hung = from_future(std::future::pending::<Value>()).timeout(Duration::from_secs(1));
        let _loader = scope
            .load(
                Setup::new()
                    .defaults(json!({ "own": n }))
                    .source(hung.required()),
            )
            .unwrap();
        let _readers = (
            StaticValue::<u32>::new(&scope, "own", || {}),
            scope.get_async::<u32>("never").due(Duration::from_secs(2)),
        );
        assert!(clock.next_timer().is_some());
    });
    assert_eq!(clock.next_timer(), None);
    // A leak of one byte a step would be more than this.
    assert!(
        updates < 8192 && scopes < 8192,
        "{updates} and {scopes} bytes were left"
    );
}
