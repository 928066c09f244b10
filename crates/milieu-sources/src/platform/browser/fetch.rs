//! Requests that are aborted when dropped, with bodies that are read piece by piece.
//!
//! No error repeats the browser's own message, which may hold the whole URL or a header's value.

use js_sys::{Reflect, Uint8Array};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    AbortController, Headers, ReadableStreamDefaultReader, RequestCache, RequestCredentials,
    RequestInit,
};

use crate::network::{Caching, Credentials, Request};

struct AbortOnDrop(AbortController);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

pub(crate) struct Response {
    inner: gloo_net::http::Response,
    body: Option<ReadableStreamDefaultReader>,
    _abort: AbortOnDrop,
}

/// An error is the rest of a sentence that starts with the URL.
pub(crate) async fn send(options: &Request) -> Result<Response, String> {
    let (request, abort) = prepare(options)?;
    let inner = (gloo_net::http::Request::from(request).send().await)
        .map_err(|_| "could not be fetched: the server is unreachable, or CORS or the page's CSP forbids the request")?;
    let body = inner.body().map(|body| body.get_reader().unchecked_into());
    Ok(Response {
        inner,
        body,
        _abort: abort,
    })
}

fn prepare(options: &Request) -> Result<(web_sys::Request, AbortOnDrop), String> {
    const UNSUPPORTED: &str = "could not be requested in this browser";
    let url = super::page::resolve(&options.url).ok_or("is not a valid URL")?;
    let abort = AbortOnDrop(AbortController::new().map_err(|_| UNSUPPORTED)?);
    // gloo's own builder throws on an invalid header.
    let headers = Headers::new().map_err(|_| UNSUPPORTED)?;
    for (name, value) in &options.headers {
        headers
            .append(name, value)
            .map_err(|_| format!("could not be requested: the header \"{name}\" is not valid"))?;
    }
    let init = RequestInit::new();
    init.set_cache(match options.caching {
        Caching::Bypass => RequestCache::NoStore,
        Caching::Revalidate => RequestCache::NoCache,
    });
    if let Some(body) = &options.body {
        init.set_method("POST");
        init.set_body(&body.into());
        _ = Reflect::set(&init, &"keepalive".into(), &options.keep_alive.into());
    }
    init.set_signal(Some(&abort.0.signal()));
    init.set_headers(&headers);
    init.set_credentials(match options.credentials {
        Credentials::SameOrigin => RequestCredentials::SameOrigin,
        Credentials::Include => RequestCredentials::Include,
        Credentials::Omit => RequestCredentials::Omit,
    });
    let request = web_sys::Request::new_with_str_and_init(&url.href(), &init)
        .map_err(|_| "could not be requested: a browser allows no user info in a URL")?;
    Ok((request, abort))
}

impl Response {
    pub fn status(&self) -> u16 {
        self.inner.status()
    }

    pub fn header(&self, name: &str) -> Option<String> {
        self.inner.headers().get(name)
    }

    /// Appends the next piece of the body. `false` at its end.
    pub async fn read_into(&mut self, bytes: &mut Vec<u8>) -> Result<bool, &'static str> {
        let Some(body) = &self.body else {
            return Ok(false);
        };
        let piece = JsFuture::from(body.read())
            .await
            .and_then(|result| Reflect::get(&result, &"value".into()));
        let piece = piece.map_err(|_| "broke off before its end")?;
        let piece = piece.dyn_ref::<Uint8Array>().map(Uint8Array::to_vec);
        Ok(piece.map(|piece| bytes.extend_from_slice(&piece)).is_some())
    }
}
