//! Latest-wins tasks that end with their component.

use std::fmt::{self, Debug};

use leptos::prelude::*;
use milieu::LatestTasks;

/// [Latest-wins tasks](LatestTasks) that are spawned for you, and cancelled with the component.
/// It needs no provider. On a server it starts nothing.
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
    UseLatestTasks(StoredValue::new(LatestTasks::new()))
}

/// What [`use_latest_tasks`] returns. It is `Copy`; once the component is gone, it does nothing.
pub struct UseLatestTasks<K, A>(StoredValue<LatestTasks<K, A>>);

impl<K, A> UseLatestTasks<K, A>
where
    K: PartialEq + Send + 'static,
    A: Clone + PartialEq + Send + 'static,
{
    /// Starts a task, unless one with the same key and arguments is running. One with the same key
    /// and other arguments is cancelled.
    pub fn run<F: Future<Output = ()> + 'static>(
        self,
        key: K,
        arguments: A,
        start: impl FnOnce(A) -> F + 'static,
    ) {
        let is_on_server =
            Owner::current_shared_context().is_some_and(|context| !context.is_browser());
        let tasks = self.0.try_get_value().filter(|_| !is_on_server);
        if let Some(task) = tasks.and_then(|tasks| tasks.run(key, arguments, start)) {
            leptos::task::spawn_local(async move { _ = task.await });
        }
    }

    /// The arguments of the task that is running under this key. This is not reactive.
    pub fn running(self, key: &K) -> Option<A> {
        self.0.try_get_value()?.running(key)
    }

    /// Cancels the tasks that are running under these keys.
    pub fn cancel(self, keys: impl IntoIterator<Item = K>) {
        self.0.try_with_value(|tasks| tasks.cancel(keys));
    }

    /// Cancels every task.
    pub fn cancel_all(self) {
        self.0.try_with_value(LatestTasks::cancel_all);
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
