//! `localStorage` and `sessionStorage`, which throw when they are blocked or full.

use js_sys::Reflect;
use milieu::Error;
use wasm_bindgen::prelude::*;
use web_sys::{StorageEvent, StorageEventInit, Window};

use crate::WebStorage;

/// The browser tells only other tabs of a change; this event tells our own.
const SAVED: &str = "milieu-storage";
const EVENTS: [&str; 2] = ["storage", SAVED];

fn blocked(entry: &WebStorage) -> Error {
    Error::from(format!("{} is blocked or not available in this browser", entry.area)).permanent()
}

fn open(entry: &WebStorage) -> Result<(Window, web_sys::Storage), Error> {
    let window = web_sys::window().ok_or_else(|| blocked(entry))?;
    let area = Reflect::get(&window, &entry.area.into()).ok().and_then(|area| area.dyn_into().ok());
    Ok((window, area.ok_or_else(|| blocked(entry))?))
}

pub(crate) fn stored(entry: &WebStorage) -> Result<Option<String>, Error> {
    open(entry)?.1.get_item(&entry.key).map_err(|_| blocked(entry))
}

pub(crate) fn store(entry: &WebStorage, text: Option<&str>) -> Result<(), Error> {
    let (window, area) = open(entry)?;
    match text {
        Some(text) => area.set_item(&entry.key, text),
        None => area.remove_item(&entry.key),
    }
    .map_err(|_| {
        Error::from(format!("{} could not be saved: the storage is full or blocked", entry.name()))
    })?;
    let init = StorageEventInit::new();
    init.set_key(Some(&entry.key));
    let event = StorageEvent::new_with_event_init_dict(SAVED, &init);
    event.and_then(|event| window.dispatch_event(&event)).map(drop).map_err(|_| blocked(entry))
}

pub(crate) struct Listener {
    window: Window,
    callback: Closure<dyn Fn(StorageEvent)>,
}

/// Calls `changed` whenever the entry may have changed, until the listener is dropped.
pub(crate) fn on_stored(
    entry: &WebStorage,
    changed: impl Fn() + 'static,
) -> Result<Listener, Error> {
    let key = entry.key.clone();
    let callback = Closure::<dyn Fn(StorageEvent)>::new(move |event: StorageEvent| {
        // No key means that the whole storage was cleared.
        if event.key().is_none_or(|changed| changed == key) {
            changed();
        }
    });
    let listener = Listener { window: open(entry)?.0, callback };
    for name in EVENTS {
        let callback = listener.callback.as_ref().unchecked_ref();
        listener
            .window
            .add_event_listener_with_callback(name, callback)
            .map_err(|_| blocked(entry))?;
    }
    Ok(listener)
}

impl Drop for Listener {
    fn drop(&mut self) {
        for name in EVENTS {
            _ = self
                .window
                .remove_event_listener_with_callback(name, self.callback.as_ref().unchecked_ref());
        }
    }
}
