//! Reusing the answer to the page's `<link rel="preload" as="fetch">`.
//!
//! A browser hands that answer only to a request that is made as the link's was. Firefox wants the
//! default cache mode. WebKit reuses only a link without `crossorigin`, whose mode is `no-cors`.

use js_sys::Reflect;
use wasm_bindgen::JsValue;

use super::page::document;
use crate::platform::{Caching, Credentials, RequestParts};

/// Set on a link whose answer has been used. Later requests must get past the HTTP cache again.
const IS_TAKEN: &str = "milieuTaken";

/// How the page has requested a URL in advance.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Preload {
    /// By a link with `crossorigin`.
    Cors,
    NoCors,
}

/// The page's unused preload of `url`, if the request could be answered by it. `url` is the
/// request's, resolved.
pub(super) fn take_preload(request: &RequestParts, url: &str) -> Option<Preload> {
    // A request with a body has a header too.
    if !request.headers.is_empty()
        || request.caching != Caching::Bypass
        || request.credentials == Credentials::Omit
    {
        return None;
    }
    let selector = format!("link[rel=preload][as=fetch][href$=\"{}\"]", request.url);
    let link = document()?.query_selector(&selector).ok()??;
    if text_of(&link, "href")? != url || text_of(&link, IS_TAKEN).is_some() {
        return None;
    }
    _ = Reflect::set(&link, &IS_TAKEN.into(), &IS_TAKEN.into());
    match text_of(&link, "crossOrigin") {
        Some(_) => Some(Preload::Cors),
        None => Some(Preload::NoCors),
    }
}

fn text_of(link: &JsValue, property: &str) -> Option<String> {
    Reflect::get(link, &property.into()).ok()?.as_string()
}
