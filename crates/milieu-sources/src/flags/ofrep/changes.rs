//! Waiting for a reason to ask an OFREP service again.

use std::future::pending;
use std::pin::pin;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{Either, select, select_all};
use milieu::__private::{BoxFuture, items, member, text_of};
use milieu::{Document, Feed};

use super::listener::{Hint, Listener};
use crate::network::{Request, pause};
use crate::platform::{self, PageEvent};

/// How long the streams of a hidden tab stay open, unless the service says otherwise.
const INACTIVITY_DELAY: Duration = Duration::from_secs(120);
/// A browser allows few connections to one host.
const MOST_STREAMS: usize = 4;

pub(super) struct Changes<'a> {
    feed: &'a Feed,
    base: &'a Request,
    interval: Option<Duration>,
    urls: Vec<String>,
    /// Each gives its listener back with a hint. They are kept during a request, so that no event is lost.
    listening: Vec<BoxFuture<'a, (Listener<'a>, Hint)>>,
    /// Those in a row of the stream that spoke last. It outlasts a change of the URLs, which may hold a token.
    failures: u32,
    /// What a stream had still to say when it was replaced.
    parting: Option<Hint>,
    /// The streams were closed in a hidden tab. They open again only after the next answer, and a change may come between.
    was_inactive: bool,
    inactivity_delay: Duration,
    hidden_since: Option<Duration>,
}

impl<'a> Changes<'a> {
    pub fn new(feed: &'a Feed, base: &'a Request, interval: Option<Duration>) -> Self {
        let (urls, listening) = (Vec::new(), Vec::new());
        Self {
            feed,
            base,
            interval,
            urls,
            listening,
            failures: 0,
            parting: None,
            was_inactive: false,
            inactivity_delay: INACTIVITY_DELAY,
            hidden_since: None,
        }
    }

    /// Listens to the event streams that this answer names, and to no others.
    pub fn follow(&mut self, answer: &Document) {
        let mut streams = member(answer, "eventStreams")
            .as_ref()
            .and_then(items)
            .unwrap_or_default();
        streams.retain(|stream| text_of(stream, "type").as_deref() == Some("sse"));
        let delays = streams
            .iter()
            .filter_map(|stream| text_of(stream, "inactivityDelaySec")?.parse().ok());
        self.inactivity_delay = delays.min().map_or(INACTIVITY_DELAY, Duration::from_secs);
        let urls: Vec<String> = streams
            .iter()
            .filter_map(|stream| self.url_of(stream))
            .take(MOST_STREAMS)
            .collect();
        if urls != self.urls {
            self.parting = self.hint().now_or_never();
            self.listening = urls
                .iter()
                .map(|url| self.listener(url).next_hint())
                .collect();
            self.urls = urls;
        }
        self.was_inactive = false;
    }

    pub async fn next(&mut self) -> Hint {
        if let Some(hint) = self.parting.take() {
            return hint;
        }
        let (feed, interval) = (self.feed, self.interval);
        loop {
            self.hidden_since =
                (!platform::is_visible()).then(|| self.hidden_since.unwrap_or(feed.now()));
            let closes_at = self
                .hidden_since
                .map(|since| since.saturating_add(self.inactivity_delay));
            let is_listening = !self.listening.is_empty();
            let timer = pin!(async move {
                match (closes_at, interval) {
                    (Some(time), _) if is_listening => {
                        feed.environment()
                            .sleep(time.saturating_sub(feed.now()))
                            .await
                    }
                    (None, Some(interval)) => pause(feed, interval).await,
                    _ => pending().await,
                }
            });
            let visibility = pin!(platform::next(PageEvent::Visibility));
            let has_changed = match select(pin!(self.hint()), select(visibility, timer)).await {
                Either::Left((hint, _)) => return hint,
                Either::Right((first, _)) => matches!(first, Either::Left(_)),
            };
            if platform::is_visible() {
                return Hint {
                    is_unconditional: self.was_inactive,
                    ..Hint::default()
                };
            }
            if !has_changed {
                (self.urls, self.listening, self.was_inactive) = (Vec::new(), Vec::new(), true);
            }
        }
    }

    /// The last of the hints that have come, so that a burst causes one request.
    async fn hint(&mut self) -> Hint {
        let mut hint = self.one_hint().await;
        for _ in 0..64 {
            let Some(later) = self.one_hint().now_or_never() else {
                break;
            };
            hint = later;
        }
        hint
    }

    async fn one_hint(&mut self) -> Hint {
        if self.listening.is_empty() {
            return pending().await;
        }
        let ((listener, hint), index, _) = select_all(&mut self.listening).await;
        self.failures = listener.failures;
        self.listening[index] = listener.next_hint();
        hint
    }

    fn url_of(&self, stream: &Document) -> Option<String> {
        text_of(stream, "url").or_else(|| {
            let endpoint = member(stream, "endpoint")?;
            let target =
                text_of(&endpoint, "requestUri").filter(|target| target.starts_with('/'))?;
            let origin =
                text_of(&endpoint, "origin").or_else(|| platform::origin_of(&self.base.url))?;
            Some(format!("{}{target}", origin.trim_end_matches('/')))
        })
    }

    fn listener(&self, url: &str) -> Listener<'a> {
        // The URL may hold a token, so it is never shown. The service's headers go to its own origin only.
        let is_own = platform::origin_of(url) == platform::origin_of(&self.base.url);
        let options = if is_own {
            self.base.clone()
        } else {
            Request::default()
        };
        let request = Request {
            name: format!("the event stream of {}", self.base.name),
            url: url.into(),
            ..options
        };
        Listener::new(self.feed, request, self.failures, self.was_inactive)
    }
}
