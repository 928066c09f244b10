//! JSON documents at URLs.

use std::time::Duration;

use milieu::__private::Shared;
use milieu::{
    Document, Environment, Error, Feed, MaybeSend, MaybeSync, Source, SourceInfo, redact_url,
};

use super::poll::{Fetch, Plan};
use super::{Endpoint, request_options};

/// The JSON object at a URL.
///
/// - **When:** as soon as it answers. The request bypasses the HTTP cache and times out after 10 s.
///   One with no headers or credentials of its own reuses the page's
///   `<link rel="preload" as="fetch" crossorigin>`.
/// - **URL:** a relative one resolves against the page's `<base href>`, else the root of its
///   origin, and never against a deep link. A server needs an absolute one.
/// - **Failure:** a status other than 2xx, or a body that is too large or is no JSON object.
/// - **Id:** the URL, without its query and user info.
///
/// ```
/// # use std::time::Duration;
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::{Credentials, Http};
/// let setup = Setup::new()
///     .source(Http::new("config.json").retry(2).required())
///     .source(Http::url_from("profileUrl").credentials(Credentials::Include).at("user"))
///     .source(Http::new("flags.json").poll(Duration::from_secs(30)).at("flags"));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Http {
    endpoint: Endpoint,
    /// In place of one plain request. A pointer, so that an app that needs no more has no more.
    plan: Option<Shared<dyn Fetch>>,
}

request_options!(Http, "the document at this URL");

impl Http {
    /// Fetches these URLs together, and merges them in this order. If one fails, nothing is taken.
    pub fn all(urls: impl IntoIterator<Item: Into<String>>) -> Self {
        let mut urls: Vec<String> = urls.into_iter().map(Into::into).collect();
        let name = urls
            .iter()
            .map(|url| redact_url(url))
            .collect::<Vec<String>>()
            .join(" and ");
        if urls.is_empty() {
            return Self::url_with(|_| async {
                Err(Error::new("its list of URLs is empty").permanent())
            });
        }
        let mut endpoint = Endpoint::new(urls.remove(0));
        endpoint.fixed.name = name;
        Self {
            endpoint,
            plan: Some(Shared::new(Plan {
                further_urls: urls,
                interval: None,
            })),
        }
    }

    /// Fetches the URL that `choose` gives: by the page's origin, say, or by a query parameter.
    ///
    /// ```
    /// # use milieu_sources::Http;
    /// let source = Http::url_with(|environment| async move {
    ///     let region: String = environment.get_async("region").await?;
    ///     Ok(format!("config.{region}.json"))
    /// });
    /// ```
    pub fn url_with<F>(choose: impl Fn(Environment) -> F + MaybeSend + MaybeSync + 'static) -> Self
    where
        F: Future<Output = Result<String, Error>> + MaybeSend + 'static,
    {
        Self::of(Endpoint::asking(
            "a chosen URL".into(),
            None,
            move |feed: Feed| choose(feed.environment().clone()),
        ))
    }

    /// Makes it live: it asks again this long after each answer, with `If-None-Match`, and not
    /// while the tab is hidden. The shortest interval is a tenth of a second.
    pub fn poll(self, interval: Duration) -> Self {
        let further_urls = self
            .plan
            .iter()
            .flat_map(|plan| plan.further_urls())
            .cloned()
            .collect();
        Self {
            plan: Some(Shared::new(Plan {
                further_urls,
                interval: Some(interval),
            })),
            ..self
        }
    }

    fn of(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            plan: None,
        }
    }
}

impl Source for Http {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        if let Some(plan) = &self.plan {
            return plan.fetch(&self.endpoint, &feed).await;
        }
        let completed;
        let request = match &self.endpoint.asked {
            Some(asked) => {
                completed = asked.complete(&self.endpoint.fixed, &feed).await?;
                &completed
            }
            None => &self.endpoint.fixed,
        };
        let response = request.send().await?;
        request.check_status(&response)?;
        let body = request.body(response, feed.size_limit()).await?;
        feed.snapshot(Document::parse(&request.name, &body)?)
    }

    fn info(&self) -> SourceInfo {
        let info = self.endpoint.info().timeout(Duration::from_secs(10));
        match &self.plan {
            Some(plan) => plan.describe(info),
            None => info,
        }
    }
}
