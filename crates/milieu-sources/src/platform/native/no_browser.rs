//! Stand-ins for the page, outside a browser.
//!
//! A source that reads the page gets an error that says so. For the others, there is a page that
//! is always visible and online.

use milieu::Error;

use crate::platform::{PageEvent, StorageKey};

#[derive(Debug, thiserror::Error)]
#[error("{0} exists only in a browser")]
struct NeedsBrowser<'a>(&'a str);

#[derive(Debug, thiserror::Error)]
#[error(
    "the inline block exists only in a browser; a struct's `setup()` reads it, so on a server start \
     from `Setup::new().configuration::<T>()`"
)]
struct NoInlineBlock;

fn needs_browser<T>(what: &str) -> Result<T, Error> {
    Err(Error::new(NeedsBrowser(what)).permanent())
}

pub(crate) fn element_text(_id: &str) -> Result<Option<String>, Error> {
    Err(Error::new(NoInlineBlock).permanent())
}

pub(crate) fn meta_content(_name: &str) -> Option<String> {
    None
}

pub(crate) fn cookies() -> String {
    String::new()
}

pub(crate) fn global_as_json(name: &str) -> Result<Option<String>, Error> {
    needs_browser(&format!("window.{name}"))
}

pub(crate) fn query_parameters() -> Result<Vec<(String, String)>, Error> {
    needs_browser("the query string")
}

pub(crate) fn read_storage(entry: &StorageKey) -> Result<Option<String>, Error> {
    needs_browser(entry.area)
}

pub(crate) fn write_storage(entry: &StorageKey, _text: Option<&str>) -> Result<(), Error> {
    needs_browser(entry.area)
}

pub(crate) struct Listener;

pub(crate) fn watch_storage(
    entry: &StorageKey,
    _on_change: impl Fn() + 'static,
) -> Result<Listener, Error> {
    needs_browser(entry.area)
}

/// Drops the future, and logs that.
pub(crate) fn spawn_on_page(_future: impl Future<Output = ()> + 'static) {
    super::log(&Error::new(NeedsBrowser("a page to hydrate")));
}

/// There is no page to show the error on, and nobody to press Retry.
pub(crate) async fn show_until_retry(error: &Error) {
    panic!("{error}");
}

pub(crate) fn focus_retry_button() {}

pub(crate) fn on_online(_callback: impl Fn() + 'static) -> Option<Listener> {
    None
}

pub(crate) fn base_url_path() -> String {
    String::new()
}

#[cfg(feature = "inspector")]
pub(crate) fn adopt_style_sheet(_css: &str) {}

#[cfg(feature = "inspector")]
pub(crate) fn copy_to_clipboard(_text: &str) -> bool {
    false
}

pub(crate) fn is_cross_origin(_url: &str) -> bool {
    false
}

pub(crate) fn is_visible() -> bool {
    true
}

pub(crate) fn is_online() -> bool {
    true
}

pub(crate) async fn next_event(_event: PageEvent) {
    std::future::pending().await
}
