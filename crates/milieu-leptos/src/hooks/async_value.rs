//! A value to suspend on.

use std::future::{pending, ready};
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::future::{Either, select};
use leptos::prelude::*;
use milieu::__private::{by_ref, without_null};
use milieu::{Readable, Sleep};

use crate::{use_env_select, use_environment};

/// Suspends until there is a value at `path`, or until `due` has passed, which gives `None`.
///
/// Use it under `Suspense` or `Transition`, or await it. It stays live afterwards.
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
) -> AsyncDerived<Option<T>>
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let (environment, due) = (use_environment(), due.into());
    let value = use_env_select(move |snapshot| without_null(snapshot).get_or_log(by_ref(&path)));
    AsyncDerived::new(move || {
        if let Some(present) = value.get() {
            return Either::Left(ready(Some(present)));
        }
        let timer: Sleep =
            due.map_or_else(|| Box::pin(pending()) as Sleep, |due| environment.sleep(due));
        Either::Right(async move {
            // A stream of the signal, not of the environment, so that a change of the path counts too.
            let mut values = Box::pin(value.to_stream().filter_map(ready));
            match select(values.next(), timer).await {
                Either::Left((value, _)) => value,
                Either::Right(_) => None,
            }
        })
    })
}
