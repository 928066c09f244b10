//! Latest-wins tasks that end with their component.

use std::fmt::{self, Debug};
use std::rc::{Rc, Weak};

use milieu::LatestTasks;
use yew::prelude::*;

/// [Latest-wins tasks](LatestTasks) that are spawned for you, and cancelled with the component.
/// It needs no provider. On a server it starts nothing.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # async fn search(text: String) -> String { text }
/// #[component]
/// fn Search() -> Html {
///     let (tasks, found) = (use_latest_tasks(), use_state(String::new));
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
    UseLatestTasks(if cfg!(target_family = "wasm") {
        Rc::downgrade(&tasks)
    } else {
        Weak::new()
    })
}

/// What [`use_latest_tasks`] returns. Once the component is gone, it does nothing.
pub struct UseLatestTasks<K, A>(Weak<LatestTasks<K, A>>);

impl<K, A> UseLatestTasks<K, A>
where
    K: PartialEq + Send + 'static,
    A: Clone + PartialEq + Send + 'static,
{
    /// Spawns what [`LatestTasks::run`] returns.
    pub fn run<F: Future<Output = ()> + 'static>(
        &self,
        key: K,
        arguments: A,
        start: impl FnOnce(A) -> F + 'static,
    ) {
        if let Some(task) = self
            .0
            .upgrade()
            .and_then(|tasks| tasks.run(key, arguments, start))
        {
            yew::platform::spawn_local(async move { _ = task.await });
        }
    }

    /// See [`LatestTasks::running`]. Its change renders nothing.
    pub fn running(&self, key: &K) -> Option<A> {
        self.0.upgrade()?.running(key)
    }

    /// See [`LatestTasks::cancel`].
    pub fn cancel(&self, keys: impl IntoIterator<Item = K>) {
        self.0.upgrade().inspect(|tasks| tasks.cancel(keys));
    }

    /// See [`LatestTasks::cancel_all`].
    pub fn cancel_all(&self) {
        self.0.upgrade().inspect(|tasks| tasks.cancel_all());
    }
}

impl<K, A> Clone for UseLatestTasks<K, A> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, A> PartialEq for UseLatestTasks<K, A> {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

impl<K, A> Debug for UseLatestTasks<K, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UseLatestTasks").finish_non_exhaustive()
    }
}
