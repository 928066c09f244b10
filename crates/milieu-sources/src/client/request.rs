//! One HTTP request.

use std::fmt::{self, Debug, Display};

use futures_util::TryFutureExt;
use milieu::{Document, Error, MaybeSend, SizeLimit, redact_url};

use super::Response;
use crate::platform::{self, Caching, Credentials, RequestParts};

/// An HTTP request that can be sent any number of times.
///
/// Get one from an [`Endpoint`](super::Endpoint), or make one with [`Request::new`] for a URL that
/// a server's answer has named.
///
/// ```
/// # use milieu::{Error, Feed};
/// # use milieu_sources::client::Request;
/// async fn load_prices(feed: &Feed) -> Result<(), Error> {
///     let request = Request::new("https://shop.test/prices").query("currency", "EUR");
///     feed.snapshot(request.fetch_document(feed.size_limit()).await?)
/// }
/// ```
#[derive(Clone)]
#[must_use]
pub struct Request {
    pub(crate) parts: RequestParts,
}

impl Request {
    /// A GET of `url` that bypasses the HTTP cache.
    ///
    /// In a browser, a relative URL resolves against the page's `<base href>`, or else the root of
    /// its origin. A server needs an absolute one.
    pub fn new(url: impl Into<String>) -> Self {
        let url = url.into();
        let parts = RequestParts {
            name: redact_url(&url),
            url,
            ..RequestParts::default()
        };
        Self { parts }
    }

    /// The whole URL. It may hold a token, so print [`Request::name`] instead.
    pub fn url(&self) -> &str {
        &self.parts.url
    }

    /// The name that stands for the URL in errors: by default, the first URL that the request had,
    /// without its query and user info.
    pub fn name(&self) -> &str {
        &self.parts.name
    }

    /// The scheme, host and port that the request goes to. `None` if the URL is not valid.
    pub fn origin(&self) -> Option<String> {
        platform::origin_of(self.url())
    }

    /// The same request for another URL. Its name stays.
    pub fn with_url(mut self, url: impl Into<String>) -> Self {
        self.parts.url = url.into();
        self
    }

    /// Gives the request another [name](Request::name).
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.parts.name = name.into();
        self
    }

    /// Adds a query parameter, with its name and value percent-encoded.
    pub fn query(mut self, name: &str, value: &str) -> Self {
        let url = &mut self.parts.url;
        url.push(if url.contains('?') { '&' } else { '?' });
        push_percent_encoded(url, name);
        url.push('=');
        push_percent_encoded(url, value);
        self
    }

    /// Adds a header. An invalid name or value is an error of [`Request::send`]. No error shows the
    /// value.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.parts.headers.push((name.into(), value.into()));
        self
    }

    /// Whether a browser sends cookies. By default they go to the page's own origin only.
    pub fn credentials(mut self, credentials: Credentials) -> Self {
        self.parts.credentials = credentials;
        self
    }

    /// Makes the request a POST of this JSON.
    pub fn post(mut self, body: &Document) -> Self {
        self.parts.body = Some(body.to_json());
        self.header("content-type", "application/json")
    }

    /// For a request that is repeated: lets the server answer with status 304.
    ///
    /// To bypass its cache, a browser sends `Cache-Control: no-cache`, and Express and other
    /// servers then always send the whole body. With this, the browser asks the server each time
    /// without that header.
    pub fn revalidate(mut self) -> Self {
        self.parts.caching = Caching::Revalidate;
        self
    }

    /// Lets a small POST go on after the page has been closed.
    pub fn keep_alive(mut self) -> Self {
        self.parts.keep_alive = true;
        self
    }

    /// Sends the request, and waits for the status and headers. Any status counts as success.
    ///
    /// It has no timeout of its own; see [`Feed::timed`](milieu::Feed::timed).
    pub fn send(&self) -> impl Future<Output = Result<Response, Error>> + MaybeSend {
        platform::send(&self.parts).map_ok(|raw| Response::new(raw, self.parts.name.clone()))
    }

    /// Sends the request, and reads the JSON object that it is answered with. A status other than
    /// 2xx is an error.
    pub async fn fetch_document(&self, limit: SizeLimit) -> Result<Document, Error> {
        let response = self.send().await?;
        response.check_status()?;
        Document::parse(self.name(), &response.bytes(limit).await?)
    }

    /// An error whose message is the request's name, followed by `cause`, such as "has no flags".
    pub fn error(&self, cause: impl Display) -> Error {
        self.parts.error(&cause)
    }
}

/// Only the name, since the URL and the headers may hold tokens.
impl Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Request").field(&self.name()).finish()
    }
}

fn push_percent_encoded(url: &mut String, text: &str) {
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            url.push(char::from(byte));
        } else {
            url.push_str(&format!("%{byte:02X}"));
        }
    }
}
