//! Reading the page: its elements, its globals and its URLs.

use js_sys::{Array, BigInt, JSON, Reflect};
use milieu::Error;
use wasm_bindgen::prelude::*;
use web_sys::{Document, Url, UrlSearchParams};

#[derive(Debug, thiserror::Error)]
#[error("window.{0} is not a plain object that JSON can hold")]
struct UnreadableGlobal<'a>(&'a str);

/// `None` in a worker.
pub(super) fn document() -> Option<Document> {
    web_sys::window()?.document()
}

/// A property of a JavaScript object. Each getter of `web_sys` would be one more import, in the wasm and in its
/// JavaScript, so the code that every app links uses this.
pub(super) fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

/// The text inside the element with this id. It fails only outside a browser.
pub(crate) fn element_text(id: &str) -> Result<Option<String>, Error> {
    Ok(document().and_then(|document| {
        property(&*document.get_element_by_id(id)?, "textContent").as_string()
    }))
}

/// The content of the page's `<meta>` with this name.
pub(crate) fn meta_content(name: &str) -> Option<String> {
    let meta = document()?.query_selector(&format!("meta[name={name}]"));
    meta.ok()??.get_attribute("content")
}

/// The text of `document.cookie`. It is empty in a worker, and in a frame that may not read it.
pub(crate) fn cookies() -> String {
    let text = document().and_then(|it| property(&it, "cookie").as_string());
    text.unwrap_or_default()
}

/// The global variable with this name, as JSON. `None` if it is `undefined` or `null`.
pub(crate) fn global_as_json(name: &str) -> Result<Option<String>, Error> {
    let unreadable = || Error::new(UnreadableGlobal(name)).fatal();
    let value = Reflect::get(&js_sys::global(), &name.into()).map_err(|_| unreadable())?;
    if value.is_undefined() || value.is_null() {
        return Ok(None);
    }
    let replacer = Closure::<dyn Fn(JsValue, JsValue) -> JsValue>::new(replace_member);
    let json = JSON::stringify_with_replacer(&value, replacer.as_ref());
    // For a function, `stringify` gives `undefined`.
    match json.ok().and_then(|json| json.as_string()) {
        Some(json) => Ok(Some(json)),
        None => Err(unreadable()),
    }
}

/// For `JSON.stringify`: leaves `null` out, and writes a `BigInt`, on which it would throw, as text.
fn replace_member(_key: JsValue, member: JsValue) -> JsValue {
    if member.is_null() {
        return JsValue::UNDEFINED;
    }
    match member.dyn_ref::<BigInt>() {
        Some(number) => number.to_string(10).map_or(JsValue::UNDEFINED, Into::into),
        None => member,
    }
}

/// Resolves `url` against the app's base. The page's own URL is no base, since that may be a deep link.
pub(super) fn resolve_url(url: &str) -> Option<Url> {
    // An opaque origin is no base, but an absolute URL can be its own.
    [&*base_url()?, url]
        .into_iter()
        .find_map(|base| Url::new_with_base(url, base).ok())
}

/// The `base_path` of a build by `dx`, which writes no `<base>`; else the page's `<base href>`; else the root of
/// its origin.
fn base_url() -> Option<String> {
    #[cfg(feature = "dx")]
    if let Some(path) = dioxus_cli_config::web_base_path()
        && !path.trim_matches('/').is_empty()
    {
        return Some(format!("{}/{}/", own_origin()?, path.trim_matches('/')));
    }
    match document() {
        Some(document) if document.query_selector("base[href]").ok()?.is_some() => {
            property(&document, "baseURI").as_string()
        }
        _ => own_origin(),
    }
}

pub(crate) fn base_url_path() -> String {
    resolve_url("")
        .map(|url| url.pathname())
        .unwrap_or_default()
}

pub(crate) fn origin_of(url: &str) -> Option<String> {
    resolve_url(url).map(|url| url.origin())
}

pub(crate) fn is_cross_origin(url: &str) -> bool {
    origin_of(url) != own_origin()
}

/// The global `origin`, which a worker has too.
fn own_origin() -> Option<String> {
    property(&js_sys::global(), "origin").as_string()
}

/// The names and values in the page's query string. It fails only outside a browser.
pub(crate) fn query_parameters() -> Result<Vec<(String, String)>, Error> {
    let query = web_sys::window().and_then(|window| window.location().search().ok());
    let mut parameters = Vec::new();
    if let Ok(parsed) = UrlSearchParams::new_with_str(&query.unwrap_or_default()) {
        for pair in Array::from(&parsed) {
            let pair: Array = pair.unchecked_into();
            if let (Some(name), Some(value)) = (pair.get(0).as_string(), pair.get(1).as_string()) {
                parameters.push((name, value));
            }
        }
    }
    Ok(parameters)
}
