//! `localStorage` and `sessionStorage`, which throw when they are blocked or full.

use js_sys::Reflect;
use milieu::Error;
use wasm_bindgen::prelude::*;
use web_sys::{Event, StorageEvent, StorageEventInit, Window};

use super::events::Listener;
use crate::WebStorage;

/// The browser tells only other tabs of a change; this event tells our own.
const SAVED: &str = "milieu-storage";

fn blocked(entry: &WebStorage) -> Error {
    Error::from(format!(
        "{} is blocked or not available in this browser",
        entry.area
    ))
    .permanent()
}

fn open(entry: &WebStorage) -> Result<(Window, web_sys::Storage), Error> {
    let window = web_sys::window().ok_or_else(|| blocked(entry))?;
    let area = Reflect::get(&window, &entry.area.into())
        .ok()
        .and_then(|area| area.dyn_into().ok());
    Ok((window, area.ok_or_else(|| blocked(entry))?))
}

pub(crate) fn stored(entry: &WebStorage) -> Result<Option<String>, Error> {
    open(entry)?
        .1
        .get_item(&entry.key)
        .map_err(|_| blocked(entry))
}

pub(crate) fn store(entry: &WebStorage, text: Option<&str>) -> Result<(), Error> {
    let (window, area) = open(entry)?;
    match text {
        Some(text) => area.set_item(&entry.key, text),
        None => area.remove_item(&entry.key),
    }
    .map_err(|_| {
        Error::from(format!(
            "{} could not be saved: the storage is full or blocked",
            entry.name()
        ))
    })?;
    let init = StorageEventInit::new();
    init.set_key(Some(&entry.key));
    let event = StorageEvent::new_with_event_init_dict(SAVED, &init);
    event
        .and_then(|event| window.dispatch_event(&event))
        .map(drop)
        .map_err(|_| blocked(entry))
}

/// Calls `changed` whenever the entry may have changed, until the listeners are dropped.
pub(crate) fn on_stored(
    entry: &WebStorage,
    changed: impl Fn() + Clone + 'static,
) -> Result<[Listener; 2], Error> {
    let (window, key) = (open(entry)?.0, entry.key.clone());
    let callback = move |event: Event| {
        // No key means that the whole storage was cleared.
        if event
            .unchecked_into::<StorageEvent>()
            .key()
            .is_none_or(|changed| changed == key)
        {
            changed();
        }
    };
    Ok(["storage", SAVED].map(|name| Listener::new(window.clone().into(), name, callback.clone())))
}
