//! The hook for a value that stops following the environment once it has been supplied.

use leptos::prelude::*;
use milieu::Readable;
use milieu::adapter::StaticValue;

use crate::context::use_environment;

/// Holds the first value that a source or a write supplies, and ignores later changes.
///
/// Returns a signal of the held value, and a function that clears it. After a clear, the hook holds
/// the environment's current value.
///
/// Until a value is supplied the default shows. The default is held only once no source could still
/// set the value.
///
/// On a server the hook reads the request's public values. A value from the server counts as the
/// first one in the browser too.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Order() -> impl IntoView {
///     // The currency must not change in the middle of an order.
///     let (currency, start_over) = use_env_static::<String>("currency");
///     view! { <p>{currency}</p> <button on:click=move |_| start_over()>"New order"</button> }
/// }
/// ```
#[track_caller]
pub fn use_env_static<T>(
    path: impl Readable<T> + Send + Sync + 'static,
) -> (Signal<Option<T>>, impl Fn() + Copy + Send + Sync + 'static)
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let environment = use_environment();
    let changed = ArcTrigger::new();
    let on_change = {
        let changed = changed.clone();
        move || changed.notify()
    };
    // `path` may be a closure that reads signals. The caller must not subscribe to those, here or
    // in `clear`.
    let held = StoredValue::new(untrack(|| StaticValue::new(&environment, path, on_change)));

    let value = Signal::derive(move || {
        changed.track();
        held.try_with_value(StaticValue::get).flatten()
    });
    let clear = move || {
        untrack(|| held.try_with_value(StaticValue::clear));
    };
    (value, clear)
}
