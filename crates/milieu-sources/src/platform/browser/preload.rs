//! Reusing the answer to the page's `<link rel="preload" as="fetch" crossorigin>`.
//!
//! Firefox hands that answer only to a request with the default cache mode. WebKit hands it to none.
//! It would reuse a link without `crossorigin`, but then keeps the answer for later visits, whatever
//! `Cache-Control` says.

use js_sys::Reflect;

use super::page::{document, property};
use crate::platform::{Caching, RequestParts};

/// Set on a link whose answer has been used. Later requests must get past the HTTP cache again.
const IS_TAKEN: &str = "milieuTaken";

/// Whether the page has a preload that could answer the request, and that no other has taken.
/// `url` is the request's, resolved.
pub(super) fn take_preload(request: &RequestParts, url: &str) -> bool {
    // A request with a body has a header too.
    if !request.headers.is_empty() || request.caching != Caching::Bypass {
        return false;
    }
    let selector = format!("link[as=fetch][crossorigin][href$=\"{}\"]", request.url);
    let Some(Ok(Some(link))) = document().map(|it| it.query_selector(&selector)) else {
        return false;
    };
    let text_of = |name| property(&link, name).as_string();
    if text_of("href").as_deref() != Some(url) || text_of(IS_TAKEN).is_some() {
        return false;
    }
    _ = Reflect::set(&link, &IS_TAKEN.into(), &IS_TAKEN.into());
    true
}
