//! Reading the page: its elements, its globals and its base URL.

use js_sys::{JSON, Reflect};
use milieu::Error;
use wasm_bindgen::prelude::*;
use web_sys::{Document, Url};

pub(super) fn document() -> Option<Document> {
    web_sys::window()?.document()
}

pub(crate) fn element_text(id: &str) -> Result<Option<String>, Error> {
    Ok(document().and_then(|document| document.get_element_by_id(id)?.text_content()))
}

/// `None` if the global is `undefined` or `null`.
pub(crate) fn global_as_json(name: &str, shown: &str) -> Result<Option<String>, Error> {
    let unreadable =
        |_| Error::from(format!("{shown} is not a plain object that JSON can hold")).fatal();
    let value = Reflect::get(&js_sys::global(), &name.into()).map_err(unreadable)?;
    if value.is_undefined() || value.is_null() {
        return Ok(None);
    }
    let replacer = Closure::<dyn Fn(JsValue, JsValue) -> JsValue>::new(|_key, member: JsValue| {
        match member.dyn_ref::<js_sys::BigInt>() {
            Some(number) => number.to_string(10).map_or(JsValue::UNDEFINED, JsValue::from),
            None if member.is_null() => JsValue::UNDEFINED,
            None => member,
        }
    });
    let json = JSON::stringify_with_replacer(&value, replacer.as_ref()).map_err(unreadable)?;
    json.as_string().map(Some).ok_or_else(|| unreadable(JsValue::UNDEFINED))
}

/// `url` against the page's `<base href>`, else against the root of its origin.
pub(super) fn resolve(url: &str) -> Option<Url> {
    let base = match document() {
        Some(document) if document.query_selector("base[href]").ok()?.is_some() => {
            document.base_uri().ok()?
        }
        _ => Reflect::get(&js_sys::global(), &"origin".into()).ok()?.as_string(),
    };
    // An opaque origin is no base, but an absolute URL needs none.
    Url::new_with_base(url, &base?).or_else(|_| Url::new(url)).ok()
}

pub(crate) fn base_url_path() -> String {
    resolve("").map(|url| url.pathname()).unwrap_or_default()
}
