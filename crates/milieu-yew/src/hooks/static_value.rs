//! A value that is fixed once it has been supplied.

use std::cell::OnceCell;

use milieu::__private::{StaticValue, is_served};
use milieu::{Lookup, Readable};
use send_wrapper::SendWrapper;
use yew::prelude::*;

use super::select::use_snapshot;
use crate::use_environment;

/// The first value that a source or a write supplies, and a callback that clears it so that it
/// takes the present one.
///
/// A default shows meanwhile, and is fixed only once no source could still set the value. The path
/// is that of the first render.
///
/// On a server it reads the request's public values. Such a value counts as the first one in the browser too.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Order() -> Html {
///     // The currency must not change in the middle of an order.
///     let (currency, start_over) = use_env_static::<String>("currency");
///     html! { <button onclick={move |_| start_over.emit(())}>{"New order in "}{currency}</button> }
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

#[hook]
fn use_static<T>(path: Lookup<T>) -> (Option<T>, Callback<()>)
where
    T: Clone + PartialEq + Send + 'static,
{
    let (environment, render) = (use_environment(), use_force_update());
    let (snapshot, renderer) = (
        use_snapshot(environment.clone()),
        use_memo((), |()| OnceCell::new()),
    );
    let held = use_memo(environment, |environment| {
        let renderer = cfg!(target_family = "wasm").then(|| SendWrapper::new(renderer.clone()));
        let changed = move || {
            renderer
                .iter()
                .filter_map(|renderer| renderer.get())
                .for_each(UseForceUpdateHandle::force_update)
        };
        StaticValue::new(environment, path.clone(), changed)
    });
    let is_first = renderer.get().is_none();
    let value = if is_first && is_served(&snapshot) {
        snapshot.get_or_log(path)
    } else {
        held.get()
    };
    let (rendered, latest) = (value.clone(), held.clone());
    use_effect_with((), move |()| {
        if latest.get() != rendered {
            render.force_update();
        }
        _ = renderer.set(render);
    });
    (value, Callback::from(move |()| held.clear()))
}
