//! What the browser's sources get outside a browser: an error that says so.

use milieu::Error;

use crate::WebStorage;
use crate::platform::PageEvent;

fn needs_browser<T>(what: &str) -> Result<T, Error> {
    Err(Error::from(format!("{what} exists only in a browser")).permanent())
}

pub(crate) fn element_text(_id: &str) -> Result<Option<String>, Error> {
    needs_browser("the inline block")
}

pub(crate) fn global_as_json(_name: &str, shown: &str) -> Result<Option<String>, Error> {
    needs_browser(shown)
}

pub(crate) fn stored(entry: &WebStorage) -> Result<Option<String>, Error> {
    needs_browser(entry.area)
}

pub(crate) fn store(entry: &WebStorage, _text: Option<&str>) -> Result<(), Error> {
    needs_browser(entry.area)
}

pub(crate) struct Listener;

pub(crate) fn on_stored(
    entry: &WebStorage,
    _changed: impl Fn() + 'static,
) -> Result<Listener, Error> {
    needs_browser(entry.area)
}

pub(crate) fn base_url_path() -> String {
    String::new()
}

#[cfg(feature = "inspector")]
pub(crate) fn adopt_style_sheet(_css: &str) {}

pub(crate) fn query_parameters() -> Result<Vec<(String, String)>, Error> {
    needs_browser("the query string")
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

pub(crate) async fn next(_event: PageEvent) {
    std::future::pending().await
}
