//! Where a source's requests go: a URL and headers, which may come from the environment.

use milieu::__private::{BoxFuture, Shared};
use milieu::{AsPath, Error, Feed, Lookup, MaybeSend, MaybeSync, Path, SourceInfo, redact_url};

use super::Request;

/// Text that is asked for at each attempt.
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

/// The value at `path`. If that is unset or blank, the source is skipped.
fn value_at(path: Result<Path, Error>) -> impl Ask {
    move |feed: Feed| {
        let path = path.clone().map_err(Error::permanent);
        async move {
            feed.require(Lookup::<String>::new(path?).filter(|text| !text.trim_ascii().is_empty()))
                .await
        }
    }
}

/// Completes a request. It is a pointer, so that an app whose requests are fixed has none of this code.
pub(crate) trait Complete: MaybeSend + MaybeSync {
    fn complete<'a>(
        &'a self,
        fixed: &'a Request,
        feed: &'a Feed,
    ) -> BoxFuture<'a, Result<Request, Error>>;
}

/// One part of a request, and those that are asked for before it.
struct Asked<A> {
    earlier: Option<Shared<dyn Complete>>,
    part: Part,
    text: A,
}

enum Part {
    /// With the path that holds it, if one does.
    Url(Option<Path>),
    Header(String),
}

impl<A: Ask> Complete for Asked<A> {
    fn complete<'a>(
        &'a self,
        fixed: &'a Request,
        feed: &'a Feed,
    ) -> BoxFuture<'a, Result<Request, Error>> {
        Box::pin(async move {
            let request = match &self.earlier {
                Some(earlier) => earlier.complete(fixed, feed).await?,
                None => fixed.clone(),
            };
            let text = self.text.ask(feed.clone()).await?;
            Ok(match &self.part {
                Part::Header(name) => request.header(name, Some(&text)),
                // Its path alone can hold a key.
                Part::Url(path) if feed.is_private(path.as_ref()) => Request {
                    url: text,
                    ..request
                },
                Part::Url(_) => Request {
                    name: redact_url(&text),
                    url: text,
                    ..request
                },
            })
        })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Endpoint {
    /// All that is known from the start. Its name is the source's.
    pub fixed: Request,
    pub asked: Option<Shared<dyn Complete>>,
    needs: Option<Path>,
}

impl Endpoint {
    pub fn new(url: String) -> Self {
        Self {
            fixed: Request {
                name: redact_url(&url),
                url,
                ..Request::default()
            },
            ..Self::default()
        }
    }

    pub fn url_from(path: impl AsPath) -> Self {
        let path = path.resolve_path(&Path::root());
        let needs = path.clone().ok();
        let name = needs
            .as_ref()
            .map_or_else(|| "a URL".into(), |path| format!("the URL at {path}"));
        Self::asking(name, needs, value_at(path))
    }

    pub fn asking(name: String, needs: Option<Path>, url: impl Ask + 'static) -> Self {
        let asked = Asked {
            earlier: None,
            part: Part::Url(needs.clone()),
            text: url,
        };
        Self {
            fixed: Request {
                name,
                ..Request::default()
            },
            asked: Some(Shared::new(asked)),
            needs,
        }
    }

    pub fn add_header_from(&mut self, name: String, path: impl AsPath) {
        let text = value_at(path.resolve_path(&Path::root()));
        self.asked = Some(Shared::new(Asked {
            earlier: self.asked.take(),
            part: Part::Header(name),
            text,
        }));
    }

    pub fn info(&self) -> SourceInfo {
        let info = SourceInfo::named(&self.fixed.name);
        match &self.needs {
            Some(path) => info.needs(path.clone()),
            None => info,
        }
    }

    pub async fn request(&self, feed: &Feed) -> Result<Request, Error> {
        match &self.asked {
            Some(asked) => asked.complete(&self.fixed, feed).await,
            None => Ok(self.fixed.clone()),
        }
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
                self.endpoint
                    .fixed
                    .headers
                    .push((name.into(), value.into()));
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
                self.endpoint.fixed.credentials = credentials;
                self
            }
        }

        impl std::fmt::Debug for $source {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($source))
                    .field(&self.endpoint.fixed.name)
                    .finish()
            }
        }
    };
}
pub(crate) use request_options;
