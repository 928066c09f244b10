//! A value that is fixed once it has been supplied.

use leptos::prelude::*;
use milieu::__private::StaticValue;
use milieu::Readable;

use crate::use_environment;

/// The first value that a source or a write supplies, and a function that clears it so that it
/// takes the present one.
///
/// A default shows meanwhile, and is fixed only once no source could still set the value.
///
/// On a server it reads the request's public values. Such a value counts as the first one in the browser too.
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
    let (environment, changed) = (use_environment(), ArcTrigger::new());
    let notify = changed.clone();
    let held = StoredValue::new(untrack(|| {
        StaticValue::new(&environment, path, move || notify.notify())
    }));
    let value = Signal::derive(move || {
        changed.track();
        held.try_with_value(StaticValue::get).flatten()
    });
    (value, move || {
        _ = untrack(|| held.try_with_value(StaticValue::clear))
    })
}
