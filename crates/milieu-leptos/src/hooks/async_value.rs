//! The hook that suspends until a value has arrived.

use std::fmt::{self, Debug};
use std::future::{pending, ready};
use std::pin::Pin;
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::future::{Either, select};
use leptos::prelude::*;
use leptos::reactive::computed::suspense::LocalResourceNotifier;
use milieu::adapter::{by_ref, without_null};
use milieu::ssr::is_on_server;
use milieu::{Environment, Readable, Sleep};

use super::select::use_env_select;
use crate::context::use_environment;

/// Suspends until there is a value at `path`, or until `due` has passed, which gives `None`.
///
/// Read the result under `Suspense` or `Transition`, or await it. The value stays live afterwards.
///
/// A server does not wait: it renders the value if it has one, and otherwise the fallback of the
/// `Suspense`. So await the result in a `Suspend`, as you would a `LocalResource`. In a `Resource`,
/// read [`use_env_value`](crate::use_env_value) instead.
///
/// ```
/// # use std::time::Duration;
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Offer() -> impl IntoView {
///     let offer = use_env_async::<String>("offer", Duration::from_secs(3));
///     let text = move || {
///         Suspend::new(async move { offer.await.unwrap_or("No offer today".into()) })
///     };
///     view! { <Suspense fallback=|| "Looking for offers…">{text}</Suspense> }
/// }
/// ```
#[track_caller]
pub fn use_env_async<T>(
    path: impl Readable<T> + Send + Sync + 'static,
    due: impl Into<Option<Duration>>,
) -> AsyncValue<T>
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let environment = use_environment();
    let due = due.into();
    let value = use_env_select(move |snapshot| without_null(snapshot).get_or_log(by_ref(&path)));
    let is_on_server = is_on_server(&environment);
    let result = AsyncDerived::new(move || {
        // A server may run this closure on another thread while the component is being disposed.
        let present = value.try_get().flatten();
        if present.is_some() || is_on_server {
            return Either::Left(ready(present));
        }
        let timer: Sleep = match due {
            Some(due) => environment.sleep(due),
            None => Box::pin(pending()),
        };
        Either::Right(wait_for_value(value, timer))
    });
    AsyncValue {
        result,
        is_on_server,
    }
}

/// The first value that `signal` holds, or `None` if `timer` ends before there is one.
async fn wait_for_value<T>(signal: Signal<Option<T>>, timer: Sleep) -> Option<T>
where
    T: Clone + Send + Sync + 'static,
{
    // A stream of the signal, not of the environment, so that a change of the path counts too.
    let mut values = Box::pin(signal.to_stream().filter_map(ready));
    match select(values.next(), timer).await {
        Either::Left((value, _timer)) => value,
        Either::Right(_) => None,
    }
}

/// A value that may not have arrived yet, from [`use_env_async`].
///
/// Await it in a `Suspend`, or call [`AsyncValue::get`] under a `Suspense`. Like a signal, it is
/// `Copy`.
pub struct AsyncValue<T: 'static> {
    /// Resolves to `None` after the due time, and on a server that lacks the value.
    result: AsyncDerived<Option<T>>,
    is_on_server: bool,
}

impl<T: Clone + Send + Sync> AsyncValue<T> {
    /// Reads the value reactively. Returns `None` while suspended, and after the due time.
    pub fn get(self) -> Option<T> {
        // The three options say whether the result is still alive, has resolved, and is a value.
        let value = self.result.try_get().flatten().flatten();
        if value.is_none() {
            self.leave_to_browser();
        }
        value
    }

    /// On a server, makes the nearest `Suspense` send its fallback, as a `LocalResource` does.
    /// Returns whether a `Suspense` was told to.
    fn leave_to_browser(self) -> bool {
        if !self.is_on_server {
            return false;
        }
        let Some(mut suspense) = use_context::<LocalResourceNotifier>() else {
            return false;
        };
        suspense.notify();
        true
    }
}

impl<T: Clone + Send + Sync> IntoFuture for AsyncValue<T> {
    type Output = Option<T>;
    type IntoFuture = Pin<Box<dyn Future<Output = Option<T>> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let value = if self.is_on_server {
                // A server has its answer at once, and may poll this future after the request's
                // signals have been disposed.
                self.result.try_get_untracked().flatten().flatten()
            } else {
                self.result.await
            };
            if value.is_none() && self.leave_to_browser() {
                return wait_to_be_dropped().await;
            }
            value
        })
    }
}

/// Stays pending, so that the `Suspense` can send its fallback and drop this future.
///
/// A `Resource` never drops the future, and the response would wait forever. So after a second the
/// future logs the mistake and gives `None`.
async fn wait_to_be_dropped<T>() -> Option<T> {
    let environment = use_context::<Environment>()?;
    environment.sleep(Duration::from_secs(1)).await;
    let fix =
        "a resource awaited `use_env_async`, and got nothing; on a server, await it in a `Suspend`";
    environment.log(&fix.into());
    None
}

impl<T> Clone for AsyncValue<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for AsyncValue<T> {}

impl<T> Debug for AsyncValue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncValue").finish_non_exhaustive()
    }
}
