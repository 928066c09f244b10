//! Whether the page is visible and online, and waiting for that to change.

use std::cell::Cell;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::{Poll, Waker};

use wasm_bindgen::prelude::*;
use web_sys::{Event, EventTarget};

use crate::platform::PageEvent;

pub(crate) fn is_visible() -> bool {
    super::page::document().is_none_or(|document| !document.hidden())
}

pub(crate) fn is_online() -> bool {
    web_sys::window().is_none_or(|window| window.navigator().on_line())
}

pub(crate) async fn next(event: PageEvent) {
    let (target, name): (Option<EventTarget>, &str) = match event {
        PageEvent::Visibility => (super::page::document().map(Into::into), "visibilitychange"),
        PageEvent::Online => (web_sys::window().map(Into::into), "online"),
        PageEvent::Offline => (web_sys::window().map(Into::into), "offline"),
    };
    let state: Rc<(Cell<bool>, Cell<Option<Waker>>)> = Rc::default();
    let shared = state.clone();
    let _listener = target.map(|target| {
        Listener::new(target, name, move |_| {
            shared.0.set(true);
            shared.1.take().into_iter().for_each(Waker::wake);
        })
    });
    poll_fn(|context| {
        state.1.set(Some(context.waker().clone()));
        if state.0.get() {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    })
    .await
}

/// An event listener that is removed when it is dropped.
pub(crate) struct Listener {
    target: EventTarget,
    name: &'static str,
    callback: Closure<dyn Fn(Event)>,
}

impl Listener {
    pub fn new(
        target: EventTarget,
        name: &'static str,
        callback: impl Fn(Event) + 'static,
    ) -> Self {
        let callback = Closure::<dyn Fn(Event)>::new(callback);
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
        _ = self
            .target
            .remove_event_listener_with_callback(self.name, self.callback.as_ref().unchecked_ref());
    }
}
