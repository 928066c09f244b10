//! Fetching several documents, and fetching them again and again.

use std::time::Duration;

use futures_util::future::try_join_all;
use milieu::__private::BoxFuture;
use milieu::{Document, Error, Feed, MaybeSend, MaybeSync, SizeLimit, SourceInfo, redact_url};

use super::{Caching, Endpoint, Request};
use crate::platform::{self, PageEvent};

const SHORTEST_INTERVAL: Duration = Duration::from_millis(100);

/// The time between two polls, which lasts for as long as the tab is hidden.
pub(crate) async fn pause(feed: &Feed, interval: Duration) {
    feed.environment()
        .sleep(interval.max(SHORTEST_INTERVAL))
        .await;
    until_visible().await;
}

pub(crate) async fn until_visible() {
    while !platform::is_visible() {
        platform::next(PageEvent::Visibility).await;
    }
}

pub(super) trait Fetch: MaybeSend + MaybeSync {
    fn fetch<'a>(
        &'a self,
        endpoint: &'a Endpoint,
        feed: &'a Feed,
    ) -> BoxFuture<'a, Result<(), Error>>;
    fn describe(&self, info: SourceInfo) -> SourceInfo;
    fn further_urls(&self) -> &[String];
}

pub(super) struct Plan {
    pub further_urls: Vec<String>,
    pub interval: Option<Duration>,
}

impl Fetch for Plan {
    fn fetch<'a>(
        &'a self,
        endpoint: &'a Endpoint,
        feed: &'a Feed,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(self.run(endpoint, feed))
    }

    fn describe(&self, info: SourceInfo) -> SourceInfo {
        if self.interval.is_some() {
            info.live()
        } else {
            info
        }
    }

    fn further_urls(&self) -> &[String] {
        &self.further_urls
    }
}

impl Plan {
    async fn run(&self, endpoint: &Endpoint, feed: &Feed) -> Result<(), Error> {
        let mut first = endpoint.request(feed).await?;
        if self.interval.is_some() {
            first.caching = Caching::Revalidate;
            if feed.is_retry() {
                feed.untimed(until_visible()).await;
            }
        }
        let further = self.further_urls.iter().map(|url| Request {
            name: redact_url(url),
            url: url.clone(),
            ..first.clone()
        });
        let requests = [first.clone()].into_iter().chain(further);
        let mut resources: Vec<Resource> = requests
            .map(|request| Resource {
                request,
                etag: None,
                last: None,
            })
            .collect();
        loop {
            let fetches = resources
                .iter_mut()
                .map(|resource| resource.fetch(feed.size_limit()));
            if feed.timed(try_join_all(fetches)).await?.contains(&true) {
                let mut documents = resources
                    .iter()
                    .filter_map(|resource| Some(resource.last.as_ref()?.1.clone()));
                feed.snapshot(documents.try_fold(Document::default(), Document::merge)?)?;
            } else {
                feed.unchanged();
            }
            match self.interval {
                Some(interval) => pause(feed, interval).await,
                None => return Ok(()),
            }
        }
    }
}

struct Resource {
    request: Request,
    etag: Option<String>,
    last: Option<(Vec<u8>, Document)>,
}

impl Resource {
    /// Returns whether the document has changed.
    async fn fetch(&mut self, limit: SizeLimit) -> Result<bool, Error> {
        // Across origins, a header of ours would need a preflight that a plain file host refuses.
        // The browser's cache sends the same header with none, and hands us its copy on a 304.
        let etag = self
            .etag
            .as_deref()
            .filter(|_| !platform::is_cross_origin(&self.request.url));
        let request = self.request.clone().header("if-none-match", etag);
        let response = request.send().await?;
        if response.status() == 304 && self.last.is_some() {
            return Ok(false);
        }
        request.check_status(&response)?;
        self.etag = response.header("etag");
        let body = request.body(response, limit).await?;
        if self.last.as_ref().is_some_and(|(last, _)| *last == body) {
            return Ok(false);
        }
        let document = Document::parse(&request.name, &body)?;
        self.last = Some((body, document));
        Ok(true)
    }
}
