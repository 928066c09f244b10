//! The browser's side.

mod clock;
mod events;
mod fetch;
mod page;
mod socket;
mod storage;
#[cfg(feature = "inspector")]
mod style;

pub(crate) use clock::SystemClock;
pub(crate) use events::{is_online, is_visible, next};
pub(crate) use fetch::{Response, send};
pub(crate) use page::{
    base_url_path, element_text, global_as_json, is_cross_origin, origin_of, query_parameters,
};
pub(crate) use socket::Socket;
pub(crate) use storage::{on_stored, store, stored};
#[cfg(feature = "inspector")]
pub(crate) use style::adopt_style_sheet;

/// Runs a future on the page's event loop.
pub fn spawn(future: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(future);
}

pub use spawn as spawn_on_page;

pub(crate) fn log(error: &milieu::Error) {
    web_sys::console::warn_1(&format!("milieu: {error}").into());
}
