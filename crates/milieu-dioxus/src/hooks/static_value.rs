//! The hook for a value that stops following the environment once it has been supplied.

use std::rc::Rc;

use dioxus::prelude::*;
use milieu::Readable;
use milieu::adapter::StaticValue;

use crate::bridge::Trigger;
use crate::context::use_environment;

/// Holds the first value that a source or a write supplies, and ignores later changes.
///
/// Returns a memo of the held value, and a callback that clears it. After a clear, the hook holds
/// the environment's current value. The hook keeps the path of the first render.
///
/// Until a value is supplied the default shows. The default is held only once no source could still
/// set the value.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn Order() -> Element {
///     // The currency must not change in the middle of an order.
///     let (currency, start_over) = use_env_static::<String>("currency");
///     rsx! { button { onclick: move |_| start_over(()), "New order in " {currency()} } }
/// }
/// ```
#[track_caller]
pub fn use_env_static<T: Clone + PartialEq + Send + 'static>(
    path: impl Readable<T> + Send + Sync + 'static,
) -> (Memo<Option<T>>, Callback) {
    let environment = use_environment();
    use_hook(|| {
        let changed = Trigger::default();
        let on_change = {
            let changed = changed.clone();
            move || changed.notify()
        };
        let held = Rc::new(StaticValue::new(&environment, path, on_change));
        let clear = {
            let held = held.clone();
            Callback::new(move |()| held.clear())
        };
        let value = Memo::new(move || {
            changed.track();
            held.get()
        });
        (value, clear)
    })
}
