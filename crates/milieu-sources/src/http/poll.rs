//! Fetching several documents, and fetching them again and again.

use std::time::Duration;

use futures_util::future::try_join_all;
use milieu::{
    Document, Error, Feed, MaybeSend, MaybeSync, SizeLimit, Sleep, SourceInfo, Update, redact_url,
};

use crate::client::{Endpoint, Request, cut_short_when_online, pause, until_visible};
use crate::deployment::{self, BUILD_ID_NAME};
use crate::platform;
use crate::sync::BoxFuture;

const NOT_MODIFIED: u16 = 304;

#[derive(Clone, Default)]
pub(super) struct Plan {
    /// The URLs of [`Http::all`](super::Http::all). Otherwise the endpoint has the only one.
    pub urls: Vec<String>,
    /// Set if the source polls.
    pub interval: Option<Duration>,
    /// A trait object, so that only an app that follows its page's values links that code.
    pub replaces_page: Option<&'static dyn Following>,
}

/// The steps of [`Http::follow`](super::Http::follow).
pub(super) trait Following: Sync {
    fn prepare(&self, request: Request, feed: &Feed) -> Request;

    /// `values` is `None` if they have not changed. `served_build` is set if that is not the tab's.
    fn send(
        &self,
        feed: &Feed,
        values: Option<Document>,
        served_build: Option<&str>,
    ) -> Result<(), Error>;
}

pub(super) struct ReplacesPage;

impl Following for ReplacesPage {
    fn prepare(&self, request: Request, feed: &Feed) -> Request {
        feed.restart_on_new_flag_context();
        deployment::with_own_build(request)
    }

    fn send(
        &self,
        feed: &Feed,
        values: Option<Document>,
        served_build: Option<&str>,
    ) -> Result<(), Error> {
        deployment::note_served_build(feed, served_build);
        match (values, served_build) {
            (Some(values), Some(_)) => feed.snapshot_of_other_build(values)?,
            (Some(values), None) => feed.send(Update::replacing_page(values))?,
            (None, _) => feed.unchanged(),
        }
        Ok(())
    }
}

/// [`Plan`] as a trait object.
pub(super) trait FetchPlan: MaybeSend + MaybeSync {
    fn options(&self) -> &Plan;

    fn adjust_info(&self, info: SourceInfo) -> SourceInfo;

    fn wait_to_retry(&self, back_off: Sleep) -> BoxFuture<'static, ()>;

    /// Runs the source. `first` is the endpoint's request.
    fn run<'a>(
        &'a self,
        endpoint: &'a Endpoint,
        first: Request,
        feed: &'a Feed,
    ) -> BoxFuture<'a, Result<(), Error>>;
}

impl FetchPlan for Plan {
    fn options(&self) -> &Plan {
        self
    }

    fn adjust_info(&self, info: SourceInfo) -> SourceInfo {
        if self.interval.is_some() {
            info.live()
        } else {
            info
        }
    }

    fn wait_to_retry(&self, back_off: Sleep) -> BoxFuture<'static, ()> {
        Box::pin(async move {
            cut_short_when_online(back_off).await;
        })
    }

    fn run<'a>(
        &'a self,
        endpoint: &'a Endpoint,
        first: Request,
        feed: &'a Feed,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(async move {
            let mut resources = self.resources(&first);
            let Some(interval) = self.interval else {
                return self.fetch_and_send(&mut resources, first, feed).await;
            };
            // A hidden tab does not poll, so it does not try again after a failure either.
            if feed.is_retry() {
                feed.untimed(until_visible()).await;
            }
            loop {
                let request = endpoint.renew(&first, feed).await?.revalidate();
                self.fetch_and_send(&mut resources, request, feed).await?;
                pause(feed, interval).await;
            }
        })
    }
}

impl Plan {
    async fn fetch_and_send(
        &self,
        resources: &mut [Resource],
        mut request: Request,
        feed: &Feed,
    ) -> Result<(), Error> {
        if let Some(following) = self.replaces_page {
            request = following.prepare(request, feed);
        }
        let values = fetch_all(resources, &request, feed).await?;
        if let Some(following) = self.replaces_page {
            let served_build = resources.iter().find_map(|it| it.served_build.as_deref());
            return following.send(feed, values, served_build);
        }
        match values {
            Some(values) => feed.snapshot(values)?,
            None => feed.unchanged(),
        }
        Ok(())
    }

    fn resources(&self, first: &Request) -> Vec<Resource> {
        if self.urls.is_empty() {
            return vec![Resource::new(first.url(), first.name().into())];
        }
        self.urls
            .iter()
            .map(|url| Resource::new(url, redact_url(url)))
            .collect()
    }
}

/// Fetches all resources together, each with the headers of `model`, and returns their merged
/// documents if any has changed.
async fn fetch_all(
    resources: &mut [Resource],
    model: &Request,
    feed: &Feed,
) -> Result<Option<Document>, Error> {
    let fetches = resources.iter_mut().map(|resource| async {
        let request = model.clone().with_url(&resource.url).named(&resource.name);
        feed.timed_as(
            request.name(),
            resource.fetch(request.clone(), feed.size_limit()),
        )
        .await
    });
    let changes = try_join_all(fetches).await?;
    if !changes.contains(&true) {
        return Ok(None);
    }
    let mut merged = Document::default();
    for answer in resources.iter().filter_map(|it| it.last_answer.as_ref()) {
        merged = merged.merge(answer.document.clone())?;
    }
    Ok(Some(merged))
}

/// One URL, and its answer when it was last fetched.
struct Resource {
    url: String,
    /// Stands for the URL in errors.
    name: String,
    etag: Option<String>,
    /// The build that a back end serves, if that is not the tab's.
    served_build: Option<String>,
    last_answer: Option<Answer>,
}

struct Answer {
    body: Vec<u8>,
    document: Document,
}

impl Resource {
    fn new(url: &str, name: String) -> Self {
        Self {
            url: url.into(),
            name,
            etag: None,
            served_build: None,
            last_answer: None,
        }
    }

    /// Returns whether the document has changed.
    async fn fetch(&mut self, mut request: Request, limit: SizeLimit) -> Result<bool, Error> {
        // Across origins, a header of ours would need a CORS preflight, which a plain file host
        // refuses. The browser's cache sends the same header with none, and on a 304 hands us its
        // copy of the body.
        if let Some(etag) = &self.etag
            && !platform::is_cross_origin(request.url())
        {
            request = request.header("if-none-match", etag);
        }
        let response = request.send().await?;
        self.served_build = response.header(BUILD_ID_NAME);
        if response.status() == NOT_MODIFIED && self.last_answer.is_some() {
            return Ok(false);
        }
        response.check_status()?;
        self.etag = response.header("etag");

        let body = response.bytes(limit).await?;
        if self.last_answer.as_ref().is_some_and(|it| it.body == body) {
            return Ok(false);
        }
        let document = Document::parse(request.name(), &body)?;
        self.last_answer = Some(Answer { body, document });
        Ok(true)
    }
}
