//! JSON documents at URLs.

mod poll;

use std::time::Duration;

use milieu::{
    Environment, Error, Feed, MaybeSend, MaybeSync, Sleep, Source, SourceInfo, redact_url,
};

use crate::client::Endpoint;
use crate::request_options::request_options;
use crate::sync::Shared;
use poll::{FetchPlan, Plan, ReplacesPage};

pub(crate) const TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Debug, thiserror::Error)]
#[error("its list of URLs is empty")]
struct NoUrls;

/// The JSON object at a URL.
///
/// - **When:** as soon as it answers. The request bypasses the HTTP cache and times out after 10 s.
///   The first one reuses the page's `<link rel="preload" as="fetch" crossorigin>`, unless it has
///   headers or credentials of its own.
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
    /// Set for polling and for several URLs. This is a trait object, so that an app that makes one
    /// plain request does not link the code for those.
    plan: Option<Shared<dyn FetchPlan>>,
}

request_options!(Http, "the document at this URL");

impl Http {
    /// Fetches these URLs together, and merges them in this order. If one fails, nothing is taken.
    pub fn all(urls: impl IntoIterator<Item: Into<String>>) -> Self {
        let urls: Vec<String> = urls.into_iter().map(Into::into).collect();
        let Some(first_url) = urls.first() else {
            return Self::url_with(|_| async { Err(Error::new(NoUrls).permanent()) });
        };
        let names: Vec<String> = urls.iter().map(|url| redact_url(url)).collect();
        let plan = Plan {
            urls: urls.clone(),
            ..Plan::default()
        };
        Self {
            endpoint: Endpoint::new(first_url).named(names.join(" and ")),
            plan: Some(Shared::new(plan)),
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
        Self::from_endpoint(Endpoint::url_with(choose))
    }

    /// Makes the source live: it asks again this long after each answer, with `If-None-Match`, and
    /// not while the tab is hidden. The shortest interval is a tenth of a second.
    pub fn poll(self, interval: Duration) -> Self {
        self.with_plan(|plan| plan.interval = Some(interval))
    }

    /// [`Http::poll`] for the file that holds the page's own values. Each answer takes the place of
    /// those, as a back end's stream does, so a key that is removed from the file goes.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use milieu_sources::{ConfigurationExt, Http};
    /// # #[derive(milieu::Configuration, serde::Deserialize)] struct Config {}
    /// let setup = Config::setup().source(Http::new("config.json").follow(Duration::from_secs(30)));
    /// ```
    pub fn follow(self, interval: Duration) -> Self {
        self.poll(interval)
            .with_plan(|plan| plan.replaces_page = Some(&ReplacesPage))
    }

    fn with_plan(mut self, change: impl FnOnce(&mut Plan)) -> Self {
        let mut plan = match &self.plan {
            Some(plan) => plan.options().clone(),
            None => Plan::default(),
        };
        change(&mut plan);
        self.plan = Some(Shared::new(plan));
        self
    }

    fn from_endpoint(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            plan: None,
        }
    }
}

impl Source for Http {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let request = self.endpoint.request(&feed).await?;
        match &self.plan {
            Some(plan) => plan.run(&self.endpoint, request, &feed).await,
            None => feed.snapshot(request.fetch_document(feed.size_limit()).await?),
        }
    }

    fn info(&self) -> SourceInfo {
        let info = self.endpoint.info().timeout(TIMEOUT);
        match &self.plan {
            Some(plan) => plan.adjust_info(info),
            None => info,
        }
    }

    fn wait_to_retry(&self, back_off: Sleep) -> impl Future<Output = ()> + MaybeSend {
        match &self.plan {
            Some(plan) => plan.wait_to_retry(back_off),
            None => back_off,
        }
    }
}
