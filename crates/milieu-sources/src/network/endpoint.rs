//! Where a source's requests go: a URL and headers, which may come from the environment.

use milieu::__private::{BoxFuture, Shared};
use milieu::{AsPath, Error, Feed, Lookup, MaybeSend, MaybeSync, Path, SourceInfo, redact_url};

use super::{Credentials, Request};

/// Text that is known from the start, or is asked for at each attempt.
#[derive(Clone)]
pub(crate) enum Text {
    Fixed(String),
    Asked(Shared<dyn Ask>),
}

pub(crate) trait Ask: MaybeSend + MaybeSync {
    fn ask(&self, feed: Feed) -> BoxFuture<'static, Result<String, Error>>;
}

impl<A, F> Ask for A
where
    A: Fn(Feed) -> F + MaybeSend + MaybeSync,
    F: Future<Output = Result<String, Error>> + MaybeSend + 'static,
{
    fn ask(&self, feed: Feed) -> BoxFuture<'static, Result<String, Error>> {
        Box::pin(self(feed))
    }
}

impl Text {
    /// The value at `path`. If that is unset or blank, the source is skipped.
    fn at(path: Result<Path, Error>) -> Self {
        Self::Asked(Shared::new(move |feed: Feed| {
            let path = path.clone().map_err(Error::permanent);
            async move {
                feed.require(
                    Lookup::<String>::new(path?).filter(|text| !text.trim_ascii().is_empty()),
                )
                .await
            }
        }))
    }

    async fn get(&self, feed: &Feed) -> Result<String, Error> {
        match self {
            Self::Fixed(text) => Ok(text.clone()),
            Self::Asked(text) => text.ask(feed.clone()).await,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Endpoint {
    pub name: String,
    url: Text,
    needs: Option<Path>,
    headers: Vec<(String, Text)>,
    pub credentials: Credentials,
}

impl Endpoint {
    pub fn new(url: String) -> Self {
        Self::of(redact_url(&url), Text::Fixed(url))
    }

    pub fn url_from(path: impl AsPath) -> Self {
        let path = path.resolve_path(&Path::root());
        let needs = path.clone().ok();
        let name =
            needs.as_ref().map_or_else(|| "a URL".into(), |path| format!("the URL at {path}"));
        Self { needs, ..Self::of(name, Text::at(path)) }
    }

    pub fn of(name: String, url: Text) -> Self {
        Self { name, url, needs: None, headers: Vec::new(), credentials: Credentials::default() }
    }

    pub fn add_header(&mut self, name: String, value: String) {
        self.headers.push((name, Text::Fixed(value)));
    }

    pub fn add_header_from(&mut self, name: String, path: impl AsPath) {
        self.headers.push((name, Text::at(path.resolve_path(&Path::root()))));
    }

    pub fn info(&self) -> SourceInfo {
        let info = SourceInfo::named(&self.name);
        match &self.needs {
            Some(path) => info.needs(path.clone()),
            None => info,
        }
    }

    pub async fn request(&self, feed: &Feed) -> Result<Request, Error> {
        let (url, mut headers) = (self.url.get(feed).await?, Vec::new());
        for (name, value) in &self.headers {
            headers.push((name.clone(), value.get(feed).await?));
        }
        Ok(Request {
            name: redact_url(&url),
            url,
            headers,
            credentials: self.credentials,
            ..Request::default()
        })
    }
}

/// Gives a source that has the field `endpoint` and the function `of` its constructors, the options
/// of its requests, and a `Debug` with neither query nor headers, which may hold tokens.
macro_rules! request_options {
    ($source:ident, $url:literal) => {
        impl $source {
            #[doc = concat!("Takes ", $url, ".")]
            pub fn new(url: impl Into<String>) -> Self {
                Self::of($crate::network::Endpoint::new(url.into()))
            }

            /// Takes the URL that the environment holds at `path`, once the required sources declared
            /// before this one are done. If it is unset or empty then, this source is skipped.
            pub fn url_from(path: impl milieu::AsPath) -> Self {
                Self::of($crate::network::Endpoint::url_from(path))
            }

            /// Adds a request header. An invalid name or value fails the source; the value is never printed.
            pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
                self.endpoint.add_header(name.into(), value.into());
                self
            }

            /// Adds a request header whose value is read as [`Self::url_from`] reads a URL.
            pub fn header_from(
                mut self,
                name: impl Into<String>,
                path: impl milieu::AsPath,
            ) -> Self {
                self.endpoint.add_header_from(name.into(), path);
                self
            }

            /// Whether a browser sends cookies. By default they go to the page's own origin only.
            pub fn credentials(mut self, credentials: $crate::Credentials) -> Self {
                self.endpoint.credentials = credentials;
                self
            }
        }

        impl std::fmt::Debug for $source {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($source)).field(&self.endpoint.name).finish()
            }
        }
    };
}
pub(crate) use request_options;
