//! Latest-wins tasks: of several requests for one thing, only the newest runs to its end.

use std::sync::{Arc, Mutex, Weak};

use futures_util::future::{AbortHandle, Abortable};

use crate::debug::opaque_debug;
use crate::sync::lock;

/// Runs at most one task for each key, and lets the latest request win.
///
/// Use it where an old answer must not overwrite a new one, as in a search box. Components get one
/// from the adapter's `use_latest_tasks`.
///
/// The same arguments while a task runs are ignored. Other arguments cancel and replace it.
/// A task that has finished runs again. Dropping the last clone cancels all.
///
/// In a component whose request follows a signal, prefer the framework's own resource.
///
/// ```
/// # use futures::executor::block_on;
/// let searches = milieu::LatestTasks::new();
/// let search = |text: &'static str| async move { format!("results for {text}") };
///
/// let first = searches.run("search", "te", search).unwrap();
/// let second = searches.run("search", "tea", search).unwrap();
/// assert!(searches.run("search", "tea", search).is_none());
///
/// assert_eq!(block_on(first), None);
/// assert_eq!(block_on(second).as_deref(), Some("results for tea"));
/// ```
pub struct LatestTasks<K, A>(Arc<Running<K, A>>);

opaque_debug!(LatestTasks<K, A>);

type Running<K, A> = Mutex<Vec<Task<K, A>>>;

struct Task<K, A> {
    key: K,
    arguments: A,
    abort: Arc<AbortHandle>,
}

impl<K, A> Drop for Task<K, A> {
    fn drop(&mut self) {
        self.abort.abort();
    }
}

impl<K: PartialEq, A: Clone + PartialEq> LatestTasks<K, A> {
    /// No tasks yet.
    pub fn new() -> Self {
        Self(Arc::default())
    }

    /// The future for the caller to spawn, or `None` if the same request is already running.
    /// The future gives `None` if it is cancelled.
    #[must_use = "the task runs only if its future is spawned or awaited"]
    pub fn run<F: Future, S: FnOnce(A) -> F>(
        &self,
        key: K,
        arguments: A,
        start: S,
    ) -> Option<impl Future<Output = Option<F::Output>> + use<K, A, F, S>> {
        let (abort, registration) = AbortHandle::new_pair();
        let abort = Arc::new(abort);

        let mut running = lock(&self.0);
        let mut replaced = None;
        if let Some(index) = running.iter().position(|task| task.key == key) {
            if running[index].arguments == arguments {
                return None;
            }
            replaced = Some(running.remove(index));
        }
        running.push(Task {
            key,
            arguments: arguments.clone(),
            abort: abort.clone(),
        });
        // Dropping a task cancels it and calls its waker, so the lock goes first.
        drop(running);
        drop(replaced);

        let guard = TaskGuard {
            running: Arc::downgrade(&self.0),
            abort,
        };
        let future = Abortable::new(start(arguments), registration);
        Some(async move {
            let _guard = guard;
            future.await.ok()
        })
    }

    /// The arguments of the task that is running under this key.
    pub fn running(&self, key: &K) -> Option<A> {
        lock(&self.0)
            .iter()
            .find(|task| task.key == *key)
            .map(|task| task.arguments.clone())
    }

    /// Cancels the tasks that are running under these keys.
    pub fn cancel(&self, keys: impl IntoIterator<Item = K>) {
        let keys: Vec<K> = keys.into_iter().collect();
        remove(&self.0, |task| keys.contains(&task.key));
    }

    /// Cancels every task.
    pub fn cancel_all(&self) {
        remove(&self.0, |_| true);
    }
}

/// Cancels the unwanted tasks. They are dropped only after the lock is released, since cancelling
/// one calls its waker.
fn remove<K, A>(running: &Running<K, A>, unwanted: impl Fn(&Task<K, A>) -> bool) {
    let _removed: Vec<Task<K, A>> = lock(running)
        .extract_if(.., |task| unwanted(task))
        .collect();
}

/// Takes a task off the list when its future ends or is dropped.
struct TaskGuard<K, A> {
    running: Weak<Running<K, A>>,
    abort: Arc<AbortHandle>,
}

impl<K, A> Drop for TaskGuard<K, A> {
    fn drop(&mut self) {
        if let Some(running) = self.running.upgrade() {
            remove(&running, |task| Arc::ptr_eq(&task.abort, &self.abort));
        }
    }
}

impl<K: PartialEq, A: Clone + PartialEq> Default for LatestTasks<K, A> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K, A> Clone for LatestTasks<K, A> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
