//! Where a source's requests go: a URL and headers, which may come from the environment.

use std::fmt::{self, Debug};

use milieu::{
    AsPath, Environment, Error, ErrorKind, Feed, Lookup, MaybeSend, MaybeSync, Path, SourceInfo,
    redact_url,
};

use super::Request;
use crate::platform::Credentials;
use crate::sync::{BoxFuture, Shared};

/// A URL and headers as the app declares them, from which a source makes its [`Request`]s.
///
/// Keep one in a source of your own to give it the options that the built-in sources have, such as
/// a URL or a token that is read from the environment. See the [module's example](super).
#[derive(Clone)]
#[must_use]
pub struct Endpoint {
    /// The parts that are known from the start. Its name is the source's.
    fixed: Request,
    /// The parts that are only known once the source runs. This is a trait object, so that an app
    /// whose requests are fixed does not link the code that reads them.
    dynamic: Option<Shared<dyn DynamicParts>>,
    /// The path that holds the URL, if one does.
    url_path: Option<Path>,
}

impl Endpoint {
    /// The endpoint at this URL.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            fixed: Request::new(url),
            dynamic: None,
            url_path: None,
        }
    }

    /// Takes the URL that the environment holds at `path`, once the required sources declared
    /// before this one are done. If it is unset or empty then, the source is skipped.
    pub fn url_from(path: impl AsPath) -> Self {
        let path = Path::resolve(path);
        let url_path = path.clone().ok();
        let name = match &url_path {
            Some(path) => format!("the URL at {path}"),
            None => "a URL".into(),
        };
        let mut endpoint = Self::new("").named(name);
        endpoint.url_path = url_path.clone();
        endpoint.with_part(Part::Url(url_path), move |feed| setting(feed, path.clone()))
    }

    /// Takes the URL that `choose` gives at each attempt.
    pub fn url_with<F>(choose: impl Fn(Environment) -> F + MaybeSend + MaybeSync + 'static) -> Self
    where
        F: Future<Output = Result<String, Error>> + MaybeSend + 'static,
    {
        let endpoint = Self::new("").named("a chosen URL".into());
        endpoint.with_part(Part::Url(None), move |feed| {
            choose(feed.environment().clone())
        })
    }

    /// Adds a request header. An invalid name or value fails the source; the value is never
    /// printed.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.fixed = self.fixed.header(name, value);
        self
    }

    /// Adds a request header whose value is read as [`Endpoint::url_from`] reads a URL.
    pub fn header_from(self, name: impl Into<String>, path: impl AsPath) -> Self {
        let path = Path::resolve(path);
        self.with_part(Part::Header(name.into()), move |feed| {
            setting(feed, path.clone())
        })
    }

    /// Adds a request header while the environment has a text at `path`, such as a token after signing
    /// in. The source is started afresh when that text comes, changes or goes.
    pub fn optional_header_from(mut self, name: impl Into<String>, path: impl AsPath) -> Self {
        self.dynamic = Some(Shared::new(OptionalHeader {
            earlier: self.dynamic.take(),
            name: name.into(),
            path: Path::resolve(path),
        }));
        self
    }

    /// Whether a browser sends cookies. By default they go to the page's own origin only.
    pub fn credentials(mut self, credentials: Credentials) -> Self {
        self.fixed = self.fixed.credentials(credentials);
        self
    }

    /// The name of a source with this endpoint: the URL without its query and user info, or the
    /// path that holds the URL.
    pub fn name(&self) -> &str {
        self.fixed.name()
    }

    /// The start of [`Source::info`](milieu::Source::info) for a source with this endpoint: its
    /// name, and the path that it needs.
    pub fn info(&self) -> SourceInfo {
        let info = SourceInfo::named(self.name());
        match &self.url_path {
            Some(path) => info.needs(path.clone()),
            None => info,
        }
    }

    /// The request, with the parts from the environment filled in. Return an error from the source
    /// as it is, since it may be the one that skips the source.
    pub async fn request(&self, feed: &Feed) -> Result<Request, Error> {
        let request = self.fixed.clone();
        match &self.dynamic {
            Some(dynamic) => dynamic.fill_in(request, feed, Reread::All).await,
            None => Ok(request),
        }
    }

    /// The request for the URL of `earlier`, with the headers as they are now. Call it before each
    /// poll, so that the source follows a token that is rotated.
    pub async fn renew(&self, earlier: &Request, feed: &Feed) -> Result<Request, Error> {
        let request = self
            .fixed
            .clone()
            .with_url(earlier.url())
            .named(earlier.name());
        match &self.dynamic {
            Some(dynamic) => dynamic.fill_in(request, feed, Reread::Headers).await,
            None => Ok(request),
        }
    }

    pub(crate) fn named(mut self, name: String) -> Self {
        self.fixed = self.fixed.named(name);
        self
    }

    fn with_part<R, F>(mut self, part: Part, read_text: R) -> Self
    where
        R: Fn(Feed) -> F + MaybeSend + MaybeSync + 'static,
        F: Future<Output = Result<String, Error>> + MaybeSend + 'static,
    {
        let earlier = self.dynamic.take();
        self.dynamic = Some(Shared::new(DynamicPart {
            earlier,
            part,
            read_text,
        }));
        self
    }
}

/// Only the name, since the URL and the headers may hold tokens.
impl Debug for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Endpoint").field(&self.name()).finish()
    }
}

/// The text at `path`. If that is unset or blank, the error skips the source.
async fn setting(feed: Feed, path: Result<Path, Error>) -> Result<String, Error> {
    let path = path.map_err(Error::permanent)?;
    let text = Lookup::<String>::new(path).filter(|text| !text.trim_ascii().is_empty());
    feed.require(text).await
}

/// The parts of a request that are read from the environment.
#[derive(Clone, Copy)]
enum Reread {
    All,
    Headers,
}

trait DynamicParts: MaybeSend + MaybeSync {
    fn fill_in<'a>(
        &'a self,
        request: Request,
        feed: &'a Feed,
        reread: Reread,
    ) -> BoxFuture<'a, Result<Request, Error>>;
}

/// One part of a request whose text is read at each attempt, in a linked list with the others.
struct DynamicPart<R> {
    earlier: Option<Shared<dyn DynamicParts>>,
    part: Part,
    read_text: R,
}

enum Part {
    /// The URL, with the path that holds it if one does.
    Url(Option<Path>),
    /// The value of the header with this name.
    Header(String),
}

impl<R, F> DynamicParts for DynamicPart<R>
where
    R: Fn(Feed) -> F + MaybeSend + MaybeSync,
    F: Future<Output = Result<String, Error>> + MaybeSend + 'static,
{
    fn fill_in<'a>(
        &'a self,
        mut request: Request,
        feed: &'a Feed,
        reread: Reread,
    ) -> BoxFuture<'a, Result<Request, Error>> {
        Box::pin(async move {
            if let Some(earlier) = &self.earlier {
                request = earlier.fill_in(request, feed, reread).await?;
            }
            if let (Part::Url(_), Reread::Headers) = (&self.part, reread) {
                return Ok(request);
            }
            let text = (self.read_text)(feed.clone()).await?;
            Ok(match &self.part {
                Part::Header(name) => request.header(name, text),
                // A private URL gives no name, since even its path can hold a key.
                Part::Url(path) if feed.is_private(path.as_ref()) => request.with_url(text),
                Part::Url(_) => request.named(redact_url(&text)).with_url(text),
            })
        })
    }
}

struct OptionalHeader {
    earlier: Option<Shared<dyn DynamicParts>>,
    name: String,
    path: Result<Path, Error>,
}

impl DynamicParts for OptionalHeader {
    fn fill_in<'a>(
        &'a self,
        mut request: Request,
        feed: &'a Feed,
        reread: Reread,
    ) -> BoxFuture<'a, Result<Request, Error>> {
        Box::pin(async move {
            if let Some(earlier) = &self.earlier {
                request = earlier.fill_in(request, feed, reread).await?;
            }
            let path = self.path.clone().map_err(Error::permanent)?;
            feed.restart_on_change(&path);
            match setting(feed.clone(), Ok(path)).await {
                Ok(text) => Ok(request.header(&self.name, text)),
                Err(error) if error.kind() == ErrorKind::Skipped => Ok(request),
                Err(error) => Err(error),
            }
        })
    }
}
