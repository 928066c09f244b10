//! Fetching several documents, and fetching them again and again.

use std::time::Duration;

use futures_util::future::try_join_all;
use milieu::{Document, Error, Feed, MaybeSend, MaybeSync, SizeLimit, SourceInfo, redact_url};

use crate::client::{Request, pause, until_visible};
use crate::platform;
use crate::sync::BoxFuture;

const NOT_MODIFIED: u16 = 304;

#[derive(Clone, Default)]
pub(super) struct Plan {
    /// The URLs after the endpoint's own.
    pub further_urls: Vec<String>,
    /// Set if the source polls.
    pub interval: Option<Duration>,
}

/// [`Plan`] as a trait object.
pub(super) trait FetchPlan: MaybeSend + MaybeSync {
    fn options(&self) -> &Plan;

    fn adjust_info(&self, info: SourceInfo) -> SourceInfo;

    /// Runs the source. `first` is the request for its first URL.
    fn run<'a>(&'a self, first: Request, feed: &'a Feed) -> BoxFuture<'a, Result<(), Error>>;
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

    fn run<'a>(&'a self, first: Request, feed: &'a Feed) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(async move {
            let Some(interval) = self.interval else {
                return fetch_all(&mut self.resources(first), feed).await;
            };
            // A hidden tab does not poll, so it does not try again after a failure either.
            if feed.is_retry() {
                feed.untimed(until_visible()).await;
            }
            let mut resources = self.resources(first.revalidate());
            loop {
                fetch_all(&mut resources, feed).await?;
                pause(feed, interval).await;
            }
        })
    }
}

impl Plan {
    fn resources(&self, first: Request) -> Vec<Resource> {
        let mut resources = vec![Resource::new(first.clone())];
        for url in &self.further_urls {
            let request = first.clone().with_url(url).named(redact_url(url));
            resources.push(Resource::new(request));
        }
        resources
    }
}

/// Fetches all resources together, and sends their merged documents if any has changed.
async fn fetch_all(resources: &mut [Resource], feed: &Feed) -> Result<(), Error> {
    let limit = feed.size_limit();
    let fetches = resources.iter_mut().map(|resource| resource.fetch(limit));
    let changes = feed.timed(try_join_all(fetches)).await?;
    if !changes.contains(&true) {
        feed.unchanged();
        return Ok(());
    }
    let mut merged = Document::default();
    for answer in resources.iter().filter_map(|it| it.last_answer.as_ref()) {
        merged = merged.merge(answer.document.clone())?;
    }
    feed.snapshot(merged)
}

/// One URL, and its answer when it was last fetched.
struct Resource {
    request: Request,
    etag: Option<String>,
    last_answer: Option<Answer>,
}

struct Answer {
    body: Vec<u8>,
    document: Document,
}

impl Resource {
    fn new(request: Request) -> Self {
        Self {
            request,
            etag: None,
            last_answer: None,
        }
    }

    /// Returns whether the document has changed.
    async fn fetch(&mut self, limit: SizeLimit) -> Result<bool, Error> {
        let mut request = self.request.clone();
        // Across origins, a header of ours would need a CORS preflight, which a plain file host
        // refuses. The browser's cache sends the same header with none, and on a 304 hands us its
        // copy of the body.
        if let Some(etag) = &self.etag
            && !platform::is_cross_origin(request.url())
        {
            request = request.header("if-none-match", etag);
        }
        let response = request.send().await?;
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
