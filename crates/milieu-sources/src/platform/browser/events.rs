//! Whether the page is visible and online, and waiting for that to change.

use std::cell::Cell;
use std::future::{pending, poll_fn};
use std::rc::Rc;
use std::task::{Poll, Waker};

use wasm_bindgen::prelude::*;
use web_sys::{Event, EventTarget};

use super::page::document;
use crate::platform::PageEvent;

pub(crate) fn is_visible() -> bool {
    document().is_none_or(|document| !document.hidden())
}

pub(crate) fn is_online() -> bool {
    web_sys::window().is_none_or(|window| window.navigator().on_line())
}

/// Waits until `event` next happens.
pub(crate) async fn next_event(event: PageEvent) {
    let (target, name): (Option<EventTarget>, &str) = match event {
        PageEvent::VisibilityChange => (document().map(Into::into), "visibilitychange"),
        PageEvent::Online => (web_sys::window().map(Into::into), "online"),
        PageEvent::Offline => (web_sys::window().map(Into::into), "offline"),
        PageEvent::Leave => (web_sys::window().map(Into::into), "pagehide"),
        PageEvent::Return => (web_sys::window().map(Into::into), "pageshow"),
    };
    // A worker has no page, so the event never happens.
    let Some(target) = target else {
        return pending().await;
    };

    let wait = Rc::new(EventWait::default());
    let listeners_wait = wait.clone();
    let _listener = Listener::new(target, name, move |_| listeners_wait.end());
    poll_fn(|context| {
        if wait.has_happened.get() {
            return Poll::Ready(());
        }
        wait.waker.set(Some(context.waker().clone()));
        Poll::Pending
    })
    .await
}

/// Calls `callback` each time that the browser is back online, for as long as the result is kept.
pub(crate) fn on_online(callback: impl Fn() + 'static) -> Option<Listener> {
    let window = web_sys::window()?;
    Some(Listener::new(window.into(), "online", move |_| callback()))
}

#[derive(Default)]
struct EventWait {
    has_happened: Cell<bool>,
    waker: Cell<Option<Waker>>,
}

impl EventWait {
    fn end(&self) {
        self.has_happened.set(true);
        if let Some(waker) = self.waker.take() {
            waker.wake();
        }
    }
}

/// An event listener that is removed when it is dropped.
pub(crate) struct Listener {
    target: EventTarget,
    name: &'static str,
    /// Of the type that a `JsFuture` has too, so that the wasm has the glue for only one.
    callback: Closure<dyn FnMut(JsValue)>,
}

// Adding and removing a listener throw only for arguments of the wrong type.
impl Listener {
    pub fn new(
        target: EventTarget,
        name: &'static str,
        callback: impl Fn(Event) + 'static,
    ) -> Self {
        let callback = Closure::new(move |event: JsValue| callback(event.unchecked_into()));
        _ = target.add_event_listener_with_callback(name, callback.as_ref().unchecked_ref());
        Self {
            target,
            name,
            callback,
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let callback = self.callback.as_ref().unchecked_ref();
        _ = self
            .target
            .remove_event_listener_with_callback(self.name, callback);
    }
}
