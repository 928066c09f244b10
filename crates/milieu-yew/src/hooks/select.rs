//! The link between the environment's watchers and Yew's renders.

use std::cell::Cell;

use milieu::__private::observe;
use milieu::{Environment, Snapshot, Subscription};
use send_wrapper::SendWrapper;
use yew::prelude::*;

use crate::rendering::{first_snapshot, use_handed};
use crate::use_environment;

/// Anything that can be read from one [`Snapshot`]. The other hooks are built on it.
///
/// The component renders again only when the result is another.
///
/// On a server it reads the request's public values.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn Page() -> Html {
/// let can_sign_in = use_env_select(|snapshot| snapshot.contains_all(["auth.issuer", "auth.clientId"]));
/// # html! {} }
/// ```
#[hook]
pub fn use_env_select<T, R>(read: R) -> T
where
    T: Clone + PartialEq + 'static,
    R: Fn(&Snapshot) -> T + 'static,
{
    let environment = use_environment();
    use_select(environment, Box::new(read))
}

#[hook]
pub(crate) fn use_select<T>(environment: Environment, read: Box<dyn Fn(&Snapshot) -> T>) -> T
where
    T: Clone + PartialEq + 'static,
{
    let value = read(&use_snapshot(environment.clone()));
    let rendered = value.clone();
    use_watcher(
        environment,
        Box::new(move |snapshot| read(snapshot) != rendered),
    );
    value
}

/// The snapshot to render from.
#[hook]
pub(super) fn use_snapshot(environment: Environment) -> Snapshot {
    let (handed, was_shown) = (use_handed(), use_memo((), |()| Cell::new(false)));
    let snapshot = first_snapshot(&environment, handed.as_ref().filter(|_| !was_shown.get()));
    use_effect_with((), move |()| was_shown.set(true));
    snapshot
}

/// Renders again once `is_stale`. It is asked on subscribing too, so a change since the render is not lost.
#[hook]
fn use_watcher(environment: Environment, is_stale: Box<dyn Fn(&Snapshot) -> bool>) {
    let render = use_force_update();
    use_effect(move || {
        let check = move |snapshot: &Snapshot| {
            if is_stale(snapshot) {
                render.force_update();
            }
        };
        let subscription = subscribe(&environment, Box::new(check));
        move || drop(subscription)
    });
}

/// Runs `check` now, and whenever something it has read changes. Outside a browser a component is
/// rendered once, and other threads could reach it, so there it never runs.
pub(crate) fn subscribe(
    environment: &Environment,
    check: Box<dyn FnMut(&Snapshot)>,
) -> Subscription {
    let mut check = cfg!(target_family = "wasm").then(|| SendWrapper::new(check));
    observe(
        environment,
        Box::new(move |snapshot| check.iter_mut().for_each(|check| check(snapshot))),
    )
}
