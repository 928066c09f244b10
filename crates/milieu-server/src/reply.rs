//! Requests and replies in no framework's types, and what the page and the JSON do alike.

use std::hash::{DefaultHasher, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use futures_util::stream::BoxStream;
use milieu::Error;
use milieu_sources::adapter::BUILD_ID_NAME;
use milieu_sources::{RequestEnvironment, ServerEnvironment, TabValues};

pub(crate) const OK: u16 = 200;
const NOT_MODIFIED: u16 = 304;
pub(crate) const NOT_FOUND: u16 = 404;
const METHOD_NOT_ALLOWED: u16 = 405;
pub(crate) const UNAVAILABLE: u16 = 503;

/// A request of any framework.
pub(crate) trait Request {
    fn method(&self) -> &str;

    fn path(&self) -> &str;

    /// The text of each header with this lower-case name.
    fn headers(&self, name: &'static str) -> Vec<&str>;

    /// What the layer has put in the extensions.
    fn environment(&self) -> Option<RequestEnvironment>;

    /// The build that the tab has named as its own.
    fn tab_build(&self) -> Option<&str> {
        self.headers(BUILD_ID_NAME).pop()
    }

    /// The values of this request now, and after each change.
    fn updates(&self, server: &ServerEnvironment, values: &RequestEnvironment) -> Updates;
}

pub(crate) type Updates = BoxStream<'static, TabValues>;

/// The page, the JSON or the stream.
pub(crate) trait Endpoint {
    fn server(&self) -> &ServerEnvironment;

    /// The reply to a `GET`, with these values.
    fn get(&self, request: &dyn Request, values: RequestEnvironment) -> Result<Reply, Error>;
}

pub(crate) struct Reply {
    pub status: u16,
    pub headers: Vec<(&'static str, Bytes)>,
    pub body: Body,
}

pub(crate) enum Body {
    Empty,
    Whole(Bytes),
    Events(BoxStream<'static, Bytes>),
}

impl Reply {
    pub fn empty(status: u16) -> Self {
        Self {
            status,
            headers: Vec::new(),
            body: Body::Empty,
        }
    }

    pub fn header(mut self, name: &'static str, value: impl Into<Bytes>) -> Self {
        self.headers.push((name, value.into()));
        self
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a request was answered with status 503: {0}")]
struct Unavailable(Error);

/// The reply to any request. The framework leaves the body out for `HEAD`.
pub(crate) fn answer(endpoint: &impl Endpoint, request: &dyn Request) -> Reply {
    if !matches!(request.method(), "GET" | "HEAD") {
        return Reply::empty(METHOD_NOT_ALLOWED).header("allow", "GET, HEAD");
    }
    let server = endpoint.server();
    let values = request
        .environment()
        .map_or_else(|| server.request_outside_layer(), Ok);
    values
        .and_then(|values| endpoint.get(request, values))
        .unwrap_or_else(|cause| {
            let error = Error::new(Unavailable(cause));
            server.private().log(&error);
            Reply::empty(UNAVAILABLE)
        })
}

/// A whole body, and its ETag.
#[derive(Clone)]
pub(crate) struct Tagged {
    bytes: Bytes,
    etag: Bytes,
}

impl Tagged {
    /// The tag comes from the bytes alone, so replicas agree on it.
    pub fn new(bytes: Vec<u8>) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(&bytes);
        Self {
            bytes: bytes.into(),
            // A weak tag stays true when a middleware compresses the body.
            etag: format!("W/\"{:016x}\"", hasher.finish()).into(),
        }
    }

    /// The body, or status 304 if the client has it. Every cache must ask before each use.
    pub fn reply(
        self,
        request: &dyn Request,
        values: &RequestEnvironment,
        content_type: &'static str,
    ) -> Reply {
        let reply = if self.is_known_to(request) {
            Reply::empty(NOT_MODIFIED)
        } else {
            let mut reply = Reply::empty(OK).header("content-type", content_type);
            reply.body = Body::Whole(self.bytes);
            reply
        };
        let caching = if values.is_personal() {
            "private, no-cache"
        } else {
            "no-cache"
        };
        reply
            .header("etag", self.etag)
            .header("cache-control", caching)
    }

    fn is_known_to(&self, request: &dyn Request) -> bool {
        let ours = &self.etag["W/".len()..];
        let headers = request.headers("if-none-match");
        let mut tags = headers.iter().flat_map(|it| it.split(',')).map(str::trim);
        tags.any(|tag| tag == "*" || tag.trim_start_matches("W/").as_bytes() == ours)
    }
}

/// The body for the values that all requests share, so that it is made once for each change.
#[derive(Default)]
pub(crate) struct SharedBody(Mutex<Option<(Arc<str>, Tagged)>>);

impl SharedBody {
    /// The body for `values`, which `make` gives if it is not at hand.
    pub fn get_or_make(
        &self,
        values: &RequestEnvironment,
        make: impl FnOnce() -> Result<Vec<u8>, Error>,
    ) -> Result<Tagged, Error> {
        if let Some((json, body)) = &*lock(&self.0)
            && json == values.inline_json()
        {
            return Ok(body.clone());
        }
        let body = Tagged::new(make()?);
        if !values.is_personal() {
            *lock(&self.0) = Some((values.inline_json().clone(), body.clone()));
        }
        Ok(body)
    }
}

/// Locks a mutex even if it is poisoned. One request's panic must not fail the others.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
