//! Checks that many updates and scopes leak no memory, watchers or timers.
//!
//! The file has only one test, since the allocator counts for the whole process.

#![allow(clippy::unwrap_used)]

use std::alloc::System;
use std::time::Duration;

use futures::FutureExt;
use milieu::adapter::StaticValue;
use milieu::testing::ManualClock;
use milieu::{Environment, IntoSource, Setup, Update, Value, from_future, from_stream, json};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn allocated_bytes() -> isize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated as isize - stats.bytes_deallocated as isize
}

/// Runs `count` steps, and returns the bytes that they have left allocated. The first tenth of the
/// steps is a warm-up, and does not count.
fn growth(count: u32, mut step: impl FnMut(u32)) -> isize {
    let warm_up = count / 10;
    for n in 0..warm_up {
        step(n);
    }
    let before = allocated_bytes();
    for n in warm_up..count {
        step(n);
    }
    allocated_bytes() - before
}

#[test]
fn updates_and_scopes_leave_memory_watchers_and_timers_flat() {
    let environment = Environment::new();
    let clock = ManualClock::new();
    let (sender, receiver) = futures::channel::mpsc::unbounded();
    let setup = Setup::new()
        .source(from_stream(receiver).live())
        .clock(clock.clone());
    let mut loader = environment.load(setup).unwrap();
    let _kept = environment.watch(|values| values.get_or_log::<u32>("n"), |_| {});

    // Each step has a watcher of its own, adds a key, and removes the key of the step before.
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

    // Each step drops a scope whose source, readers and timers are all still waiting.
    let scopes = growth(10_000, |n| {
        let scope = environment.scope();
        let hung = from_future(std::future::pending::<Value>()).timeout(Duration::from_secs(1));
        let setup = Setup::new()
            .defaults(json!({ "own": n }))
            .source(hung.required());
        let _loader = scope.load(setup).unwrap();
        let _static_value = StaticValue::<u32>::new(&scope, "own", || {});
        let _wait = scope.get_async::<u32>("never").due(Duration::from_secs(2));
        assert!(clock.next_timer().is_some());
    });
    assert_eq!(clock.next_timer(), None);
    // A leak of one byte per step would exceed this limit.
    assert!(
        updates < 8192 && scopes < 8192,
        "{updates} and {scopes} bytes were left"
    );
}
