use std::future::{pending, ready};

use futures::FutureExt;
use milieu::LatestTasks;

#[test]
fn the_same_arguments_are_ignored_while_running_and_run_again_afterwards() {
    let tasks = LatestTasks::new();
    let first = tasks.run("k", 1, ready).unwrap();
    assert!(tasks.run("k", 1, ready).is_none());
    assert_eq!(first.now_or_never(), Some(Some(1)));
    assert_eq!(tasks.running(&"k"), None);
    assert_eq!(
        tasks.run("k", 1, ready).unwrap().now_or_never(),
        Some(Some(1))
    );
}

#[test]
fn other_arguments_cancel_and_replace_only_under_their_own_key() {
    let tasks = LatestTasks::new();
    let [old, other, _new] =
        [("k", 1), ("other", 1), ("k", 2)].map(|(key, n)| tasks.run(key, n, ready).unwrap());
    assert_eq!(
        (old.now_or_never(), other.now_or_never()),
        (Some(None), Some(Some(1)))
    );
    assert_eq!(tasks.running(&"k"), Some(2));
}

#[test]
fn some_keys_or_all_can_be_cancelled_and_dropping_cancels_too() {
    let tasks = LatestTasks::new();
    let [a, mut b, c] =
        ["a", "b", "c"].map(|key| Box::pin(tasks.run(key, (), |()| pending::<()>()).unwrap()));
    tasks.cancel(["a", "c"]);
    assert_eq!(
        (a.now_or_never(), (&mut b).now_or_never(), c.now_or_never()),
        (Some(None), None, Some(None))
    );
    tasks.cancel_all();
    assert_eq!(b.now_or_never(), Some(None));
    let last = tasks.run("a", (), |()| pending::<()>()).unwrap();
    drop(tasks);
    assert_eq!(last.now_or_never(), Some(None));
}
