//! The hook for latest-wins tasks, where a newer task cancels the older one with the same key.

use std::fmt::{self, Debug};

use dioxus::core::Runtime;
use dioxus::prelude::*;
use milieu::LatestTasks;

/// [Latest-wins tasks](LatestTasks) that are spawned for you, and cancelled with the component.
///
/// The hook needs no provider.
///
/// Where a request follows a signal, prefer `use_resource`.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # async fn search(text: String) -> String { text }
/// #[component]
/// fn Search() -> Element {
///     let tasks = use_latest_tasks();
///     let mut found = use_signal(String::new);
///     let start = move |event: FormEvent| {
///         tasks.run("search", event.value(), async move |text| found.set(search(text).await));
///     };
///     rsx! { input { oninput: start } "{found}" }
/// }
/// ```
pub fn use_latest_tasks<K, A>() -> UseLatestTasks<K, A>
where
    K: PartialEq + Send + 'static,
    A: Clone + PartialEq + Send + 'static,
{
    UseLatestTasks {
        tasks: use_hook(|| CopyValue::new(LatestTasks::new())),
    }
}

/// A component's latest-wins tasks, from [`use_latest_tasks`].
///
/// Use this handle in event handlers, to start requests whose stale answers must be discarded. The
/// handle is `Copy`. Once the component is unmounted, the methods do nothing.
pub struct UseLatestTasks<K: 'static, A: 'static> {
    tasks: CopyValue<LatestTasks<K, A>>,
}

impl<K, A> UseLatestTasks<K, A>
where
    K: PartialEq + Send + 'static,
    A: Clone + PartialEq + Send + 'static,
{
    /// Starts a task, unless one with the same key and arguments is running. A running task with
    /// the same key and other arguments is cancelled.
    pub fn run<F: Future<Output = ()> + 'static>(
        self,
        key: K,
        arguments: A,
        start: impl FnOnce(A) -> F + 'static,
    ) {
        let Ok(tasks) = self.tasks.try_peek() else {
            return;
        };
        if let Some(task) = tasks.run(key, arguments, start) {
            let component = self.tasks.origin_scope();
            Runtime::current().spawn(component, async move { _ = task.await });
        }
    }

    /// The arguments of the task that is running under this key. The read is not reactive.
    pub fn running(self, key: &K) -> Option<A> {
        self.tasks.try_peek().ok()?.running(key)
    }

    /// Cancels the tasks that are running under these keys.
    pub fn cancel(self, keys: impl IntoIterator<Item = K>) {
        if let Ok(tasks) = self.tasks.try_peek() {
            tasks.cancel(keys);
        }
    }

    /// Cancels every task.
    pub fn cancel_all(self) {
        if let Ok(tasks) = self.tasks.try_peek() {
            tasks.cancel_all();
        }
    }
}

impl<K, A> Clone for UseLatestTasks<K, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, A> Copy for UseLatestTasks<K, A> {}

impl<K, A> PartialEq for UseLatestTasks<K, A> {
    fn eq(&self, other: &Self) -> bool {
        self.tasks == other.tasks
    }
}

impl<K, A> Debug for UseLatestTasks<K, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UseLatestTasks").finish_non_exhaustive()
    }
}
