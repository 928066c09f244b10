//! Reading the page: its elements, its globals and its base URL.

use js_sys::{JSON, Reflect};
use milieu::Error;
use wasm_bindgen::prelude::*;
use web_sys::{Document, Url, UrlSearchParams};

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
            Some(number) => number
                .to_string(10)
                .map_or(JsValue::UNDEFINED, JsValue::from),
            None if member.is_null() => JsValue::UNDEFINED,
            None => member,
        }
    });
    let json = JSON::stringify_with_replacer(&value, replacer.as_ref()).map_err(unreadable)?;
    json.as_string()
        .map(Some)
        .ok_or_else(|| unreadable(JsValue::UNDEFINED))
}

/// `url` against the page's `<base href>`, else against the root of its origin.
pub(super) fn resolve(url: &str) -> Option<Url> {
    let base = match document() {
        Some(document) if document.query_selector("base[href]").ok()?.is_some() => {
            document.base_uri().ok()?
        }
        _ => own_origin(),
    };
    // An opaque origin is no base, but an absolute URL needs none.
    Url::new_with_base(url, &base?)
        .or_else(|_| Url::new(url))
        .ok()
}

pub(crate) fn base_url_path() -> String {
    resolve("").map(|url| url.pathname()).unwrap_or_default()
}

pub(crate) fn origin_of(url: &str) -> Option<String> {
    resolve(url).map(|url| url.origin())
}

pub(crate) fn is_cross_origin(url: &str) -> bool {
    origin_of(url) != own_origin()
}

fn own_origin() -> Option<String> {
    Reflect::get(&js_sys::global(), &"origin".into())
        .ok()?
        .as_string()
}

pub(crate) fn query_parameters() -> Result<Vec<(String, String)>, Error> {
    let search = web_sys::window().and_then(|window| window.location().search().ok());
    let parameters = UrlSearchParams::new_with_str(&search.unwrap_or_default());
    let pair = |pair: JsValue| {
        let pair: js_sys::Array = pair.unchecked_into();
        pair.get(0).as_string().zip(pair.get(1).as_string())
    };
    Ok(parameters
        .iter()
        .flat_map(|parameters| js_sys::Array::from(parameters))
        .filter_map(pair)
        .collect())
}
