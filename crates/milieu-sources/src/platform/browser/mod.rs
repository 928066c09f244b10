//! The browser's side.

mod clock;
mod dates;
mod error_view;
mod events;
mod fetch;
mod page;
#[cfg(feature = "inspector")]
mod panel;
mod preload;
mod socket;
mod storage;

pub(crate) use clock::SystemClock;
pub(crate) use dates::{format_rfc3339, parse_date};
pub(crate) use error_view::{focus_retry_button, show_until_retry};
pub(crate) use events::{is_online, is_visible, next_event, on_online};
pub(crate) use fetch::{RawResponse, send};
pub(crate) use page::{
    base_url_path, cookies, element_text, global_as_json, is_cross_origin, meta_content, origin_of,
    query_parameters,
};
pub(crate) use socket::Socket;
pub(crate) use storage::{read_storage, watch_storage, write_storage};
#[cfg(feature = "inspector")]
pub(crate) use {
    events::Listener,
    panel::{adopt_style_sheet, copy_to_clipboard},
};

pub(crate) const IS_BROWSER: bool = true;

/// Runs a future on the page's event loop.
pub(crate) fn spawn(future: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(future);
}

pub(crate) use spawn as spawn_on_page;

/// Logs to the browser's console, as a warning.
pub(crate) fn log(error: &milieu::Error) {
    web_sys::console::warn_1(&format!("milieu: {error}").into());
}
