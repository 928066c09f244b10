//! The hook for a value that stops following the environment once it has been supplied.

use std::cell::OnceCell;
use std::rc::Rc;

use milieu::adapter::StaticValue;
use milieu::ssr::is_server_view;
use milieu::{Lookup, Readable};
use yew::prelude::*;

use crate::bridge::{send_in_browser, use_snapshot};
use crate::context::use_environment;

/// Holds the first value that a source or a write supplies, and ignores later changes.
///
/// Returns the held value, and a callback that clears it. After a clear, the hook holds the
/// environment's current value. The hook keeps the path of the first render.
///
/// Until a value is supplied the default shows. The default is held only once no source could still
/// set the value.
///
/// On a server the hook reads the request's public values. A value from the server counts as the
/// first one in the browser too.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Order() -> Html {
///     // The currency must not change in the middle of an order.
///     let (currency, start_over) = use_env_static::<String>("currency");
///     let onclick = move |_| start_over.emit(());
///     html! { <button {onclick}>{"New order in "}{currency}</button> }
/// }
/// ```
pub fn use_env_static<T>(
    path: impl Readable<T> + Send + Sync + 'static,
) -> impl Hook<Output = (Option<T>, Callback<()>)>
where
    T: Clone + PartialEq + Send + 'static,
{
    use_static(Lookup::new(path))
}

/// The body of [`use_env_static`], in a signature that `#[hook]` can rewrite.
#[hook]
fn use_static<T>(path: Lookup<T>) -> (Option<T>, Callback<()>)
where
    T: Clone + PartialEq + Send + 'static,
{
    let environment = use_environment();
    let render = use_force_update();
    let snapshot = use_snapshot(environment.clone());
    let render_slot: RenderSlot = use_memo((), |()| OnceCell::new());
    let held = use_memo(environment, |environment| {
        let on_change = render_if_on_page(render_slot.clone());
        StaticValue::new(environment, path.clone(), on_change)
    });

    // A hydrating component must first render the server's value, whatever value is held.
    let is_first_render = render_slot.get().is_none();
    let value = if is_first_render && is_server_view(&snapshot) {
        snapshot.get_or_log(path)
    } else {
        held.get()
    };

    // Once the component is on the page, catch up with the held value and follow its changes.
    use_effect_with((), {
        let rendered = value.clone();
        let held = held.clone();
        move |()| {
            if held.get() != rendered {
                render.force_update();
            }
            _ = render_slot.set(render);
        }
    });

    let clear = Callback::from(move |()| held.clear());
    (value, clear)
}

/// Holds the handle that renders a component again. Empty until the component is on the page.
type RenderSlot = Rc<OnceCell<UseForceUpdateHandle>>;

/// A callback that renders the component again, and does nothing while the slot is empty.
fn render_if_on_page(render_slot: RenderSlot) -> impl Fn() + Send + Sync {
    let render_slot = send_in_browser(render_slot);
    move || {
        if let Some(render_slot) = &render_slot
            && let Some(render) = render_slot.get()
        {
            render.force_update();
        }
    }
}
