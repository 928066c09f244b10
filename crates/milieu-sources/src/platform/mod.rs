//! The one place that knows whether it runs in a browser.
//!
//! `browser` and `native` have the same items. They know nothing of the sources that are built on
//! them; the plain data that they are handed is defined here.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod native;
mod request;

#[cfg(target_family = "wasm")]
pub(crate) use browser::*;
#[cfg(not(target_family = "wasm"))]
pub(crate) use native::*;
pub use request::Credentials;
pub(crate) use request::{Caching, RequestParts};

/// Something that happens to a page, and never outside a browser.
#[derive(Clone, Copy)]
pub(crate) enum PageEvent {
    VisibilityChange,
    Online,
    Offline,
    /// The visitor leaves the page, which the browser may keep for its back button.
    Leave,
    /// The page is shown again after it was left.
    Return,
}

/// One entry of the browser's storage.
#[derive(Clone, Debug)]
pub(crate) struct StorageKey {
    /// `localStorage` or `sessionStorage`.
    pub area: &'static str,
    pub key: String,
}

impl StorageKey {
    pub fn local(key: String) -> Self {
        let area = "localStorage";
        Self { area, key }
    }

    pub fn session(key: String) -> Self {
        let area = "sessionStorage";
        Self { area, key }
    }

    /// The entry's name in errors: `localStorage.KEY`.
    pub fn name(&self) -> String {
        format!("{}.{}", self.area, self.key)
    }
}

/// The path of the page's `<base href>` without its last slash, as a router wants it: `/shop`, or
/// empty for the root. In a Dioxus app, the `base_path` of `dx` comes first. It is empty outside a browser.
///
/// Give it to the router as its base, so that one build runs under any subpath.
///
/// ```
/// let checkout = format!("{}/checkout", milieu_sources::base_path());
/// ```
pub fn base_path() -> String {
    match base_url_path().rsplit_once('/') {
        Some((folder, _file)) => folder.to_owned(),
        None => String::new(),
    }
}
