//! What the browser's sources get outside a browser: an error that says so.

use milieu::Error;

use crate::WebStorage;
use crate::http::RequestOptions;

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

pub(crate) enum Response {}

pub(crate) async fn get(_url: &str, _options: &RequestOptions) -> Result<Response, String> {
    Err("can be fetched only in a browser".into())
}

impl Response {
    pub fn status(&self) -> u16 {
        match *self {}
    }

    pub fn announced_length(&self) -> Option<usize> {
        match *self {}
    }

    pub async fn read_into(&mut self, _bytes: &mut Vec<u8>) -> Result<bool, &'static str> {
        match *self {}
    }
}
