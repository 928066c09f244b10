//! Waiting for a reason to ask an OFREP service again.

use std::future::pending;
use std::pin::pin;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{Either, select, select_all};
use milieu::__private::{BoxFuture, items, member, text_of};
use milieu::{Document, Error, Feed};

use crate::network::{Request, pause};
use crate::platform::{self, PageEvent};
use crate::streams::EventStream;

/// How long the streams of a hidden tab stay open, unless the service says otherwise.
const INACTIVITY_DELAY: Duration = Duration::from_secs(120);
/// A browser allows few connections to one host.
const MOST_STREAMS: usize = 4;

/// How to make the next request.
#[derive(Default)]
pub(super) struct Hint {
    pub parameters: Vec<(&'static str, String)>,
    pub is_unconditional: bool,
}

pub(super) struct Changes<'a> {
    feed: &'a Feed,
    base: &'a Request,
    interval: Option<Duration>,
    urls: Vec<String>,
    /// Each gives its listener back with a hint. They are kept during a request, so that no event is lost.
    listening: Vec<BoxFuture<'a, (Listener<'a>, Hint)>>,
    /// Those in a row of the stream that spoke last. It outlasts a change of the URLs, which may hold a token.
    failures: u32,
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
            inactivity_delay: INACTIVITY_DELAY,
            hidden_since: None,
        }
    }

    /// Listens to the event streams that this answer names, and to no others.
    pub fn follow(&mut self, answer: &Document) {
        let mut streams =
            member(answer, "eventStreams").as_ref().and_then(items).unwrap_or_default();
        streams.retain(|stream| text_of(stream, "type").as_deref() == Some("sse"));
        let delays =
            streams.iter().filter_map(|stream| text_of(stream, "inactivityDelaySec")?.parse().ok());
        self.inactivity_delay = delays.min().map_or(INACTIVITY_DELAY, Duration::from_secs);
        let urls: Vec<String> =
            streams.iter().filter_map(|stream| self.url_of(stream)).take(MOST_STREAMS).collect();
        if urls != self.urls {
            self.listening = urls.iter().map(|url| self.listener(url).next_hint()).collect();
            self.urls = urls;
        }
    }

    pub async fn next(&mut self) -> Hint {
        let (feed, interval) = (self.feed, self.interval);
        let mut is_unconditional = false;
        loop {
            self.hidden_since =
                (!platform::is_visible()).then(|| self.hidden_since.unwrap_or(feed.now()));
            let closes_at =
                self.hidden_since.map(|since| since.saturating_add(self.inactivity_delay));
            let is_listening = !self.listening.is_empty();
            let timer = pin!(async move {
                match (closes_at, interval) {
                    (Some(time), _) if is_listening => {
                        feed.environment().sleep(time.saturating_sub(feed.now())).await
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
                return Hint { is_unconditional, ..Hint::default() };
            }
            if !has_changed {
                (self.urls, self.listening, is_unconditional) = (Vec::new(), Vec::new(), true);
            }
        }
    }

    /// The last of the hints that have come, so that a burst causes one request.
    async fn hint(&mut self) -> Hint {
        let mut hint = self.one_hint().await;
        for _ in 0..64 {
            let Some(later) = self.one_hint().now_or_never() else { break };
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
        let options = if is_own { self.base.clone() } else { Request::default() };
        let request = Request {
            name: format!("the event stream of {}", self.base.name),
            url: url.into(),
            ..options
        };
        Listener {
            feed: self.feed,
            request,
            stream: None,
            failures: self.failures,
            opened_at: Duration::ZERO,
            has_gap: false,
        }
    }
}

struct Listener<'a> {
    feed: &'a Feed,
    request: Request,
    stream: Option<EventStream>,
    failures: u32,
    opened_at: Duration,
    /// Its own connection has failed, so events may have been missed.
    has_gap: bool,
}

impl<'a> Listener<'a> {
    fn next_hint(mut self) -> BoxFuture<'a, (Self, Hint)> {
        Box::pin(async move {
            loop {
                let error = match self.listen().await {
                    Ok(hint) => return (self, hint),
                    Err(error) => error,
                };
                if self.stream.take().is_some()
                    && self.feed.now().saturating_sub(self.opened_at).as_secs() >= 1
                {
                    self.failures = 0;
                }
                self.has_gap = true;
                self.feed.report(error);
                match self.feed.back_off(self.failures) {
                    Ok(pause) => pause.await,
                    Err(_) => pending().await,
                }
                self.failures = self.failures.saturating_add(1);
                // While the stream stays away, each attempt is a poll too, which may bring a new URL.
                if self.failures > 2 {
                    return (self, Hint::default());
                }
            }
        })
    }

    async fn listen(&mut self) -> Result<Hint, Error> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            None => {
                let stream = self
                    .feed
                    .timed(EventStream::open(&self.request, self.feed.size_limit(), None))
                    .await?;
                self.opened_at = self.feed.now();
                let stream = self.stream.insert(stream);
                if std::mem::take(&mut self.has_gap) {
                    return Ok(Hint::default());
                }
                stream
            }
        };
        loop {
            while let Some(event) = stream.next_event() {
                let data =
                    event.data.and_then(|data| Document::parse("", &data).ok()).unwrap_or_default();
                if text_of(&data, "type").as_deref() == Some("refetchEvaluation") {
                    let names =
                        [("flagConfigEtag", "etag"), ("flagConfigLastModified", "lastModified")];
                    let parameters = names
                        .into_iter()
                        .filter_map(|(name, key)| Some((name, text_of(&data, key)?)));
                    return Ok(Hint { parameters: parameters.collect(), is_unconditional: false });
                }
            }
            if !stream.read(&self.request).await? {
                return Err(self.request.failed(&"closed the connection"));
            }
        }
    }
}
