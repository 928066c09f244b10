//! Requests that are aborted when they are dropped, with bodies that are read piece by piece.
//!
//! No error repeats the browser's own message, which may hold the whole URL or a header's value.

use js_sys::{Promise, Reflect, Uint8Array};
use milieu::Error;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortController, Headers, ReadableStreamDefaultReader, RequestInit};

use super::page::{property, resolve_url};
use super::preload::take_preload;
use crate::platform::{Caching, Credentials, RequestParts};

// The global, not `window`'s method, so that it works in a worker too.
#[wasm_bindgen]
extern "C" {
    fn fetch(request: &web_sys::Request) -> Promise;
}

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum FetchError<'a> {
    #[error("is not a valid URL")]
    InvalidUrl,
    #[error("could not be requested in this browser")]
    Unsupported,
    #[error("could not be requested: the header \"{0}\" is not valid")]
    InvalidHeader(&'a str),
    #[error("could not be requested: a browser allows no user info in a URL")]
    UserInfo,
    #[error(
        "could not be fetched: the server is unreachable, \
         or CORS or the page's CSP forbids the request"
    )]
    Unreachable,
    #[error("broke off before its end")]
    BrokenBody,
}

struct AbortOnDrop(AbortController);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

pub(crate) struct RawResponse {
    response: web_sys::Response,
    body: Option<ReadableStreamDefaultReader>,
    _abort: AbortOnDrop,
}

pub(crate) async fn send(parts: &RequestParts) -> Result<RawResponse, Error> {
    let (request, abort) = build_request(parts).map_err(|cause| parts.error(&cause))?;
    let Ok(response) = JsFuture::from(fetch(&request)).await else {
        return Err(parts.error(&FetchError::Unreachable));
    };
    let response: web_sys::Response = response.unchecked_into();
    Ok(RawResponse {
        body: response.body().map(|it| it.get_reader().unchecked_into()),
        response,
        _abort: abort,
    })
}

/// gloo's own builder throws on an invalid header, so the request is built with `web_sys`.
fn build_request(parts: &RequestParts) -> Result<(web_sys::Request, AbortOnDrop), FetchError<'_>> {
    let url = resolve_url(&parts.url).and_then(|it| property(&it, "href").as_string());
    let url = url.ok_or(FetchError::InvalidUrl)?;
    let abort = AbortOnDrop(AbortController::new().map_err(|_| FetchError::Unsupported)?);
    let headers = Headers::new().map_err(|_| FetchError::Unsupported)?;
    for (name, value) in &parts.headers {
        if headers.append(name, value).is_err() {
            return Err(FetchError::InvalidHeader(name));
        }
    }

    // Each setter of `web_sys` would be one more import.
    let init = RequestInit::new();
    let set = |option: &str, value: &JsValue| _ = Reflect::set(&init, &option.into(), value);
    let cache = match parts.caching {
        Caching::Bypass => "no-store",
        Caching::Revalidate => "no-cache",
    };
    let credentials = match parts.credentials {
        Credentials::SameOrigin => "same-origin",
        Credentials::Include => "include",
        Credentials::Omit => "omit",
    };
    set("headers", &headers);
    set("signal", &property(&abort.0, "signal"));
    if !take_preload(parts, &url) {
        set("cache", &cache.into());
    }
    set("credentials", &credentials.into());
    if let Some(body) = &parts.body {
        set("method", &"POST".into());
        set("body", &body.into());
        set("keepalive", &parts.keep_alive.into());
    }
    // The URL and the headers are valid, so user info is the only thing left to refuse.
    let request =
        web_sys::Request::new_with_str_and_init(&url, &init).map_err(|_| FetchError::UserInfo)?;
    Ok((request, abort))
}

impl RawResponse {
    pub fn status(&self) -> u16 {
        self.response.status()
    }

    pub fn header(&self, name: &str) -> Option<String> {
        let headers: Headers = property(&self.response, "headers").unchecked_into();
        headers.get(name).ok()?
    }

    /// Appends the next piece of the body to `bytes`. Returns `false` at the body's end.
    /// `name` stands for the request in an error.
    pub async fn read_into(&mut self, bytes: &mut Vec<u8>, name: &str) -> Result<bool, Error> {
        let Some(body) = &self.body else {
            return Ok(false);
        };
        let Ok(result) = JsFuture::from(body.read()).await else {
            return Err(Error::new(format_args!(
                "{name} {}",
                FetchError::BrokenBody
            )));
        };
        // At the end, the value is `undefined`.
        let Ok(piece) = property(&result, "value").dyn_into::<Uint8Array>() else {
            return Ok(false);
        };
        bytes.extend_from_slice(&piece.to_vec());
        Ok(true)
    }
}
