//! The hook for latest-wins tasks, where a newer task cancels the older one with the same key.

use std::fmt::{self, Debug};

use leptos::prelude::*;
use milieu::LatestTasks;

/// [Latest-wins tasks](LatestTasks) that are spawned for you, and cancelled with the component.
///
/// The hook needs no provider. On a server no task is started.
///
/// Where a request follows a signal, prefer a `LocalResource`.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # async fn search(text: String) -> String { text }
/// #[component]
/// fn Search() -> impl IntoView {
///     let tasks = use_latest_tasks();
///     let found = RwSignal::new(String::new());
///     let start = move |text: String| {
///         tasks.run("search", text, move |text| async move { found.set(search(text).await) });
///     };
///     view! { <input on:input:target=move |event| start(event.target().value())/> {found} }
/// }
/// ```
pub fn use_latest_tasks<K, A>() -> UseLatestTasks<K, A>
where
    K: PartialEq + Send + 'static,
    A: Clone + PartialEq + Send + 'static,
{
    UseLatestTasks {
        tasks: StoredValue::new(LatestTasks::new()),
    }
}

/// A component's latest-wins tasks, from [`use_latest_tasks`].
///
/// Use this handle in event handlers, to start requests whose stale answers must be discarded. The
/// handle is `Copy`. Once the component is unmounted, the methods do nothing.
pub struct UseLatestTasks<K, A> {
    tasks: StoredValue<LatestTasks<K, A>>,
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
        let is_on_server =
            Owner::current_shared_context().is_some_and(|context| !context.is_browser());
        if is_on_server {
            return;
        }
        let Some(tasks) = self.tasks.try_get_value() else {
            return;
        };
        if let Some(task) = tasks.run(key, arguments, start) {
            leptos::task::spawn_local(async move { _ = task.await });
        }
    }

    /// The arguments of the task that is running under this key. The read is not reactive.
    pub fn running(self, key: &K) -> Option<A> {
        self.tasks.try_get_value()?.running(key)
    }

    /// Cancels the tasks that are running under these keys.
    pub fn cancel(self, keys: impl IntoIterator<Item = K>) {
        self.tasks.try_with_value(|tasks| tasks.cancel(keys));
    }

    /// Cancels every task.
    pub fn cancel_all(self) {
        self.tasks.try_with_value(LatestTasks::cancel_all);
    }
}

impl<K, A> Clone for UseLatestTasks<K, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, A> Copy for UseLatestTasks<K, A> {}

impl<K, A> Debug for UseLatestTasks<K, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UseLatestTasks").finish_non_exhaustive()
    }
}
