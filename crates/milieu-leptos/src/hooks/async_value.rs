//! A value to suspend on.

use std::fmt::{self, Debug};
use std::future::{pending, ready};
use std::pin::Pin;
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::future::{Either, select};
use leptos::prelude::*;
use leptos::reactive::computed::suspense::LocalResourceNotifier;
use milieu::__private::{by_ref, is_on_server, without_null};
use milieu::{Environment, Readable, Sleep};

use crate::{use_env_select, use_environment};

/// Suspends until there is a value at `path`, or until `due` has passed, which gives `None`.
///
/// Use it under `Suspense` or `Transition`, or await it. It stays live afterwards.
///
/// A server does not wait: it renders a value that it has, and otherwise the `Suspense`'s fallback.
/// So await it in a `Suspend`, as you would a `LocalResource`; give a `Resource` [`use_env_value`](crate::use_env_value) instead.
///
/// ```
/// # use std::time::Duration;
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Offer() -> impl IntoView {
///     let offer = use_env_async::<String>("offer", Duration::from_secs(3));
///     view! {
///         <Suspense fallback=|| "Looking for offers…">
///             {move || Suspend::new(async move { offer.await.unwrap_or("No offer today".into()) })}
///         </Suspense>
///     }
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
    let (environment, due) = (use_environment(), due.into());
    let value = use_env_select(move |snapshot| without_null(snapshot).get_or_log(by_ref(&path)));
    let is_on_server = is_on_server(&environment);
    let result = AsyncDerived::new(move || {
        // A server may run this on another thread while the component is being disposed.
        let present = value.try_get().flatten();
        if present.is_some() || is_on_server {
            return Either::Left(ready(present));
        }
        let timer: Sleep = due.map_or_else(
            || Box::pin(pending()) as Sleep,
            |due| environment.sleep(due),
        );
        Either::Right(async move {
            // A stream of the signal, not of the environment, so that a change of the path counts too.
            let mut values = Box::pin(value.to_stream().filter_map(ready));
            match select(values.next(), timer).await {
                Either::Left((value, _)) => value,
                Either::Right(_) => None,
            }
        })
    });
    AsyncValue {
        result,
        is_on_server,
    }
}

/// What [`use_env_async`] returns. It is `Copy`; await it, or call [`AsyncValue::get`] under a `Suspense`.
pub struct AsyncValue<T: 'static> {
    result: AsyncDerived<Option<T>>,
    is_on_server: bool,
}

impl<T: Clone + Send + Sync> AsyncValue<T> {
    /// The value, reactively. `None` while it suspends, and after the due time.
    pub fn get(self) -> Option<T> {
        let value = self.result.try_get().flatten().flatten();
        if value.is_none() {
            self.leave_to_browser();
        }
        value
    }

    /// On a server, makes the `Suspense` send its fallback, as a `LocalResource` does. Returns whether it did.
    fn leave_to_browser(self) -> bool {
        let suspense = use_context::<LocalResourceNotifier>().filter(|_| self.is_on_server);
        suspense.map(|mut suspense| suspense.notify()).is_some()
    }
}

impl<T: Clone + Send + Sync> IntoFuture for AsyncValue<T> {
    type Output = Option<T>;
    type IntoFuture = Pin<Box<dyn Future<Output = Option<T>> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            // A server has its answer at once, and may poll this after the request's values are disposed.
            let value = match self.is_on_server {
                true => self.result.try_get_untracked().flatten().flatten(),
                false => self.result.await,
            };
            match value {
                None if self.leave_to_browser() => outlast_suspense().await,
                value => value,
            }
        })
    }
}

/// The `Suspense` drops this future at its next turn. A resource does not, and the response would wait for it for good.
async fn outlast_suspense<T>() -> Option<T> {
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
