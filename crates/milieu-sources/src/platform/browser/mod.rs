//! The browser's side.

mod clock;
mod fetch;
mod page;
mod storage;
#[cfg(feature = "inspector")]
mod style;

pub(crate) use clock::SystemClock;
pub(crate) use fetch::get;
pub(crate) use page::{base_url_path, element_text, global_as_json};
pub(crate) use storage::{on_stored, store, stored};
#[cfg(feature = "inspector")]
pub(crate) use style::adopt_style_sheet;

/// Runs a future on the page's event loop.
pub fn spawn(future: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(future);
}

pub(crate) fn log(error: &milieu::Error) {
    web_sys::console::warn_1(&format!("milieu: {error}").into());
}
