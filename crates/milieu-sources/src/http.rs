//! A JSON document at a URL.

use std::fmt::{self, Debug};
use std::time::Duration;

use milieu::{Document, Error, Feed, Lookup, Path, Readable, Source, SourceInfo, redact_url};

use crate::platform;

/// The JSON object at a URL.
///
/// - **When:** as soon as it answers. The request bypasses the HTTP cache and times out after 10 s.
///   One with no headers or credentials of its own reuses the page's
///   `<link rel="preload" as="fetch" crossorigin>`.
/// - **URL:** a relative one resolves against the page's `<base href>`, else the root of its
///   origin, and never against a deep link.
/// - **Failure:** a status other than 2xx, or a body that is too large or is no JSON object.
/// - **Id:** the URL, without its query and user info.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::{Credentials, Http};
/// let setup = Setup::new()
///     .source(Http::new("config.json").retry(2).required())
///     .source(Http::url_from("profileUrl").credentials(Credentials::Include).at("user"));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Http {
    name: String,
    url: Url,
    options: RequestOptions,
}

#[derive(Clone)]
enum Url {
    Fixed(String),
    FromEnvironment(Lookup<String>),
}

/// Whether a browser sends cookies and HTTP authentication.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Credentials {
    /// To the page's own origin only.
    #[default]
    SameOrigin,
    /// To any origin that allows it.
    Include,
    /// Never.
    Omit,
}

#[derive(Clone, Default)]
pub(crate) struct RequestOptions {
    pub headers: Vec<(String, String)>,
    pub credentials: Credentials,
}

impl Http {
    /// Fetches this URL.
    pub fn new(url: impl Into<String>) -> Self {
        let url = url.into();
        Self { name: redact_url(&url), url: Url::Fixed(url), options: RequestOptions::default() }
    }

    /// Fetches the URL that the environment holds at `path`, once the required sources declared
    /// before this one are done. If it is unset or empty then, this source is skipped.
    pub fn url_from(path: impl Readable<String> + Send + Sync + 'static) -> Self {
        let name = path
            .resolve_path(&Path::root())
            .map_or_else(|_| "a URL".into(), |path| format!("the URL at {path}"));
        let url = Lookup::new(path).filter(|url| !url.trim_ascii().is_empty());
        Self { name, url: Url::FromEnvironment(url), options: RequestOptions::default() }
    }

    /// Adds a request header. An invalid name or value fails the source; the value is never printed.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.headers.push((name.into(), value.into()));
        self
    }

    /// Whether cookies are sent. By default they go to the page's own origin only.
    pub fn credentials(mut self, credentials: Credentials) -> Self {
        self.options.credentials = credentials;
        self
    }
}

impl Source for Http {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let url = match &self.url {
            Url::Fixed(url) => url.clone(),
            Url::FromEnvironment(path) => feed.require(path).await?,
        };
        let (name, limit) = (redact_url(&url), feed.size_limit());
        let failed = |cause: &str| Error::from(format!("{name} {cause}"));
        let mut response =
            platform::get(&url, &self.options).await.map_err(|cause| failed(&cause))?;
        if !(200..300).contains(&response.status()) {
            return Err(failed(&format!("answered with HTTP status {}", response.status())));
        }
        limit.check(&name, response.announced_length().unwrap_or(0))?;
        let mut body = Vec::new();
        while response.read_into(&mut body).await.map_err(failed)? {
            limit.check(&name, body.len())?;
        }
        feed.snapshot(Document::parse(&name, &body)?)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named(&self.name).timeout(Duration::from_secs(10))
    }
}

/// Neither the query nor the headers, which may hold tokens.
impl Debug for Http {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Http").field(&self.name).finish()
    }
}
