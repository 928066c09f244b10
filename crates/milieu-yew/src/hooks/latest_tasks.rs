//! The hook for latest-wins tasks, where a newer task cancels the older one with the same key.

use std::fmt::{self, Debug};
use std::rc::{Rc, Weak};

use milieu::LatestTasks;
use yew::prelude::*;

use crate::rendering::IS_BROWSER;

/// [Latest-wins tasks](LatestTasks) that are spawned for you, and cancelled with the component.
///
/// The hook needs no provider. On a server no task is started.
///
/// Where a request follows a prop or state, prefer `use_future_with`.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # async fn search(text: String) -> String { text }
/// #[component]
/// fn Search() -> Html {
///     let tasks = use_latest_tasks();
///     let found = use_state(String::new);
///     let setter = found.setter();
///     let start = move |_| {
///         let found = setter.clone();
///         tasks.run("search", "fern".to_owned(), async move |text| found.set(search(text).await));
///     };
///     html! { <button onclick={start}>{&*found}</button> }
/// }
/// ```
#[hook]
pub fn use_latest_tasks<K, A>() -> UseLatestTasks<K, A>
where
    K: PartialEq + Send + 'static,
    A: Clone + PartialEq + Send + 'static,
{
    let tasks = use_memo((), |()| LatestTasks::new());
    let tasks = if IS_BROWSER {
        Rc::downgrade(&tasks)
    } else {
        Weak::new()
    };
    UseLatestTasks { tasks }
}

/// A component's latest-wins tasks, from [`use_latest_tasks`].
///
/// Use this handle in callbacks, to start requests whose stale answers must be discarded. Once the
/// component is unmounted, the methods do nothing.
pub struct UseLatestTasks<K, A> {
    /// Weak, so that the tasks end with the component. On a server the pointer is always empty.
    tasks: Weak<LatestTasks<K, A>>,
}

impl<K, A> UseLatestTasks<K, A>
where
    K: PartialEq + Send + 'static,
    A: Clone + PartialEq + Send + 'static,
{
    /// Starts a task, unless one with the same key and arguments is running. A running task with
    /// the same key and other arguments is cancelled.
    pub fn run<F: Future<Output = ()> + 'static>(
        &self,
        key: K,
        arguments: A,
        start: impl FnOnce(A) -> F + 'static,
    ) {
        let Some(tasks) = self.tasks.upgrade() else {
            return;
        };
        if let Some(task) = tasks.run(key, arguments, start) {
            yew::platform::spawn_local(async move { _ = task.await });
        }
    }

    /// The arguments of the task that is running under this key. A change causes no render.
    pub fn running(&self, key: &K) -> Option<A> {
        self.tasks.upgrade()?.running(key)
    }

    /// Cancels the tasks that are running under these keys.
    pub fn cancel(&self, keys: impl IntoIterator<Item = K>) {
        if let Some(tasks) = self.tasks.upgrade() {
            tasks.cancel(keys);
        }
    }

    /// Cancels every task.
    pub fn cancel_all(&self) {
        if let Some(tasks) = self.tasks.upgrade() {
            tasks.cancel_all();
        }
    }
}

impl<K, A> Clone for UseLatestTasks<K, A> {
    fn clone(&self) -> Self {
        Self {
            tasks: self.tasks.clone(),
        }
    }
}

impl<K, A> PartialEq for UseLatestTasks<K, A> {
    fn eq(&self, other: &Self) -> bool {
        self.tasks.ptr_eq(&other.tasks)
    }
}

impl<K, A> Debug for UseLatestTasks<K, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UseLatestTasks").finish_non_exhaustive()
    }
}
