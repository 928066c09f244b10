//! The bridge from the environment's watchers to Yew's renders. The hooks are built on this module.
//!
//! A component reads its value from a snapshot while it renders. After the render, an effect starts
//! a watcher, which renders the component again once the same read gives a different value.

use std::cell::Cell;

use milieu::adapter::{observe, without_counting};
use milieu::{Environment, Snapshot, Subscription};
use send_wrapper::SendWrapper;
use yew::prelude::*;

use crate::rendering::{IS_BROWSER, first_snapshot, use_render_context};

/// The result of `read`. The component renders again when the result changes.
///
/// `read` is boxed, so that the wasm has one copy of this hook for each type of value, not for each
/// closure.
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

/// The snapshot to render from. While the page hydrates, a first render gets the server's view.
#[hook]
pub(crate) fn use_snapshot(environment: Environment) -> Snapshot {
    let render_context = use_render_context();
    let is_on_page = use_memo((), |()| Cell::new(false));
    let snapshot = if is_on_page.get() {
        environment.snapshot()
    } else {
        first_snapshot(&environment, render_context.as_ref())
    };
    use_effect_with((), move |()| is_on_page.set(true));
    snapshot
}

/// Renders the component again once `is_stale` returns true. `is_stale` also runs when the watcher
/// starts, so a change between the render and the effect is not lost.
#[hook]
fn use_watcher(environment: Environment, is_stale: Box<dyn Fn(&Snapshot) -> bool>) {
    let render = use_force_update();
    use_effect(move || {
        let check = move |snapshot: &Snapshot| {
            // The render has read the value, and will again if it has changed.
            if is_stale(&without_counting(snapshot)) {
                render.force_update();
            }
        };
        let subscription = subscribe(&environment, Box::new(check));
        move || drop(subscription)
    });
}

/// Runs `check` now, and again whenever a value that `check` has read changes. Outside a browser
/// `check` never runs.
pub(crate) fn subscribe(
    environment: &Environment,
    check: Box<dyn FnMut(&Snapshot)>,
) -> Subscription {
    let mut check = send_in_browser(check);
    let watcher = move |snapshot: &Snapshot| {
        if let Some(check) = &mut check {
            check(snapshot);
        }
    };
    observe(environment, watcher)
}

/// Lets a watcher, which must be `Send`, hold a value of Yew's, which is not.
///
/// A browser has one thread, so there the wrapper is enough. Elsewhere the function drops the value
/// and returns `None`: other threads could reach the watcher, and a component renders only once.
pub(crate) fn send_in_browser<T>(value: T) -> Option<SendWrapper<T>> {
    if IS_BROWSER {
        Some(SendWrapper::new(value))
    } else {
        None
    }
}
