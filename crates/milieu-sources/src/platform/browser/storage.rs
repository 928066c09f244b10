//! `localStorage` and `sessionStorage`, which throw when they are blocked or full.

use js_sys::Reflect;
use milieu::Error;
use wasm_bindgen::prelude::*;
use web_sys::{Event, Storage, StorageEvent, StorageEventInit, Window};

use super::events::Listener;
use crate::platform::StorageKey;

/// The browser's `storage` event goes only to other tabs. This event tells the tab that wrote.
const OWN_STORAGE_EVENT: &str = "milieu-storage";

#[derive(Debug, thiserror::Error)]
enum StorageError {
    #[error("{area} is blocked or not available in this browser")]
    Blocked { area: &'static str },
    #[error("{entry} could not be saved: the storage is full or blocked")]
    NotSaved { entry: String },
}

fn blocked(entry: &StorageKey) -> Error {
    Error::new(StorageError::Blocked { area: entry.area }).permanent()
}

fn open(entry: &StorageKey) -> Result<(Window, Storage), Error> {
    if let Some(window) = web_sys::window()
        && let Ok(area) = Reflect::get(&window, &entry.area.into())
        && let Ok(storage) = area.dyn_into()
    {
        return Ok((window, storage));
    }
    Err(blocked(entry))
}

pub(crate) fn read_storage(entry: &StorageKey) -> Result<Option<String>, Error> {
    let (_, storage) = open(entry)?;
    storage.get_item(&entry.key).map_err(|_| blocked(entry))
}

/// Replaces the entry, or for `None` removes it.
pub(crate) fn write_storage(entry: &StorageKey, text: Option<&str>) -> Result<(), Error> {
    let (window, storage) = open(entry)?;
    let outcome = match text {
        Some(text) => storage.set_item(&entry.key, text),
        None => storage.remove_item(&entry.key),
    };
    if outcome.is_err() {
        let entry = entry.name();
        return Err(Error::new(StorageError::NotSaved { entry }));
    }
    tell_own_tab(&window, &entry.key).map_err(|_| blocked(entry))
}

fn tell_own_tab(window: &Window, key: &str) -> Result<(), JsValue> {
    let init = StorageEventInit::new();
    init.set_key(Some(key));
    let event = StorageEvent::new_with_event_init_dict(OWN_STORAGE_EVENT, &init)?;
    window.dispatch_event(&event)?;
    Ok(())
}

/// Calls `on_change` whenever the entry may have changed, until the listeners are dropped.
pub(crate) fn watch_storage(
    entry: &StorageKey,
    on_change: impl Fn() + Clone + 'static,
) -> Result<[Listener; 2], Error> {
    let (window, _) = open(entry)?;
    let key = entry.key.clone();
    let callback = move |event: Event| {
        let event: StorageEvent = event.unchecked_into();
        // An event with no key means that the whole storage was cleared.
        if event.key().is_none_or(|changed| changed == key) {
            on_change();
        }
    };
    Ok([
        Listener::new(window.clone().into(), "storage", callback.clone()),
        Listener::new(window.into(), OWN_STORAGE_EVENT, callback),
    ])
}
