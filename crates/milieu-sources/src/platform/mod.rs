//! The one place that knows whether it runs in a browser. Both sides have the same items.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod native;

#[cfg(target_family = "wasm")]
pub use browser::*;
#[cfg(not(target_family = "wasm"))]
pub use native::*;

/// Something that happens to a page, and never outside a browser.
#[derive(Clone, Copy)]
pub(crate) enum PageEvent {
    Visibility,
    Online,
    Offline,
}

/// The path of the page's `<base href>` without its last slash, as a router wants it: `/shop`, or
/// empty for the root. It is empty outside a browser.
pub fn base_path() -> String {
    let path = base_url_path();
    path.rsplit_once('/')
        .map_or("", |(folder, _)| folder)
        .to_owned()
}
