//! Waiting for a reason to ask an OFREP service again: an event, the timer, or the tab being shown.

use std::future::pending;
use std::pin::pin;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{Either, select, select_all};
use milieu::{Document, Feed};

use super::listener::{Listener, Listening, Refetch};
use crate::client::{Request, is_visible, pause, until_left, until_visibility_changes};

/// How long the streams of a hidden tab stay open, unless the service says otherwise.
const DEFAULT_INACTIVITY_DELAY: Duration = Duration::from_secs(120);
/// A browser allows few connections to one host.
const MAX_STREAMS: usize = 4;
/// The most events that one refetch stands for, so that an endless burst cannot put it off.
const MAX_BURST: usize = 64;

pub(super) struct Changes<'a> {
    feed: &'a Feed,
    /// The request for the service's base URL, with the service's headers.
    service: Request,
    interval: Option<Duration>,
    stream_urls: Vec<String>,
    /// One for each URL. They are kept during a request, so that no event is lost.
    listening: Vec<Listening<'a>>,
    /// The failures in a row of the stream that spoke last. The count outlasts a change of the
    /// URLs, since a URL with a token may be another one in each answer.
    stream_failures: u32,
    /// Whether the stream that spoke last is not connected.
    is_stream_away: bool,
    /// A refetch that a stream had asked for just before it was replaced.
    left_over: Option<Refetch>,
    /// Whether the streams were closed in a hidden tab. They open again only after the next answer,
    /// and a change may come in between.
    were_streams_closed: bool,
    inactivity_delay: Duration,
    hidden_since: Option<Duration>,
}

/// Why a wait has ended, other than by a stream's event.
enum Wakeup {
    VisibilityChange,
    Left,
    Timer,
}

impl<'a> Changes<'a> {
    pub fn new(feed: &'a Feed, service: Request, interval: Option<Duration>) -> Self {
        Self {
            feed,
            service,
            interval,
            stream_urls: Vec::new(),
            listening: Vec::new(),
            stream_failures: 0,
            is_stream_away: false,
            left_over: None,
            were_streams_closed: false,
            inactivity_delay: DEFAULT_INACTIVITY_DELAY,
            hidden_since: None,
        }
    }

    /// Listens to the event streams that this answer names, and to no others. `service` has the
    /// headers that the answer was asked for with.
    pub fn follow_streams_of(&mut self, answer: &Document, service: Request) {
        self.service = service;
        let mut streams = answer.items("eventStreams").unwrap_or_default();
        streams.retain(|stream| stream.text("type") == Some("sse"));

        let delays = streams.iter().filter_map(inactivity_delay_of);
        self.inactivity_delay = delays.min().unwrap_or(DEFAULT_INACTIVITY_DELAY);

        let urls = streams.iter().filter_map(|stream| self.url_of(stream));
        let urls: Vec<String> = urls.take(MAX_STREAMS).collect();
        // A stream that stays away may need a header that has been rotated since.
        if urls != self.stream_urls || self.is_stream_away {
            self.left_over = self.next_burst().now_or_never();
            self.listening = urls.iter().map(|url| self.listener(url).listen()).collect();
            self.stream_urls = urls;
            self.is_stream_away = false;
        }
        self.were_streams_closed = false;
    }

    /// Waits for the next reason to ask the service.
    pub async fn next(&mut self) -> Refetch {
        if let Some(refetch) = self.left_over.take() {
            return refetch;
        }
        loop {
            if is_visible() {
                self.hidden_since = None;
            } else if self.hidden_since.is_none() {
                self.hidden_since = Some(self.feed.now());
            }
            let wakeup = pin!(self.next_wakeup());
            let wakeup = match select(pin!(self.next_burst()), wakeup).await {
                Either::Left((refetch, _)) => return refetch,
                Either::Right((wakeup, _)) => wakeup,
            };
            if is_visible() && !matches!(wakeup, Wakeup::Left) {
                return Refetch {
                    query: Vec::new(),
                    is_unconditional: self.were_streams_closed,
                };
            }
            if let Wakeup::Timer | Wakeup::Left = wakeup {
                self.stream_urls.clear();
                self.listening.clear();
                self.were_streams_closed = true;
            }
        }
    }

    /// In a visible tab, the timer is the polling interval. In a hidden one, it says when to close
    /// the streams.
    fn next_wakeup(&self) -> impl Future<Output = Wakeup> + use<'a> {
        let feed = self.feed;
        let interval = self.interval;
        let has_streams = !self.listening.is_empty();
        let streams_close_at = self
            .hidden_since
            .map(|since| since.saturating_add(self.inactivity_delay));
        let timer = async move {
            match (streams_close_at, interval) {
                (Some(time), _) if has_streams => {
                    let remaining = time.saturating_sub(feed.now());
                    feed.environment().sleep(remaining).await;
                }
                (None, Some(interval)) => pause(feed, interval).await,
                _ => pending().await,
            }
        };
        async move {
            let (left, changed) = (pin!(until_left()), pin!(until_visibility_changes()));
            match select(select(left, changed), pin!(timer)).await {
                Either::Left((Either::Left(_), _)) => Wakeup::Left,
                Either::Left(_) => Wakeup::VisibilityChange,
                Either::Right(_) => Wakeup::Timer,
            }
        }
    }

    /// The last of the refetches that the streams have asked for, so that a burst of events causes
    /// one request.
    async fn next_burst(&mut self) -> Refetch {
        let mut refetch = self.next_from_any_stream().await;
        for _ in 0..MAX_BURST {
            match self.next_from_any_stream().now_or_never() {
                Some(later) => refetch = later,
                None => break,
            }
        }
        refetch
    }

    async fn next_from_any_stream(&mut self) -> Refetch {
        if self.listening.is_empty() {
            return pending().await;
        }
        let ((listener, refetch), index, _others) = select_all(&mut self.listening).await;
        self.stream_failures = listener.failures_in_a_row;
        self.is_stream_away = !listener.is_connected();
        self.listening[index] = listener.listen();
        refetch
    }

    /// A stream is named by its whole `url`, or by an `endpoint` with a path and perhaps an origin.
    fn url_of(&self, stream: &Document) -> Option<String> {
        if let Some(url) = stream.text("url") {
            return Some(url.to_owned());
        }
        let endpoint = stream.member("endpoint")?;
        let path = endpoint
            .text("requestUri")
            .filter(|it| it.starts_with('/'))?;
        let origin = match endpoint.text("origin") {
            Some(origin) => origin.to_owned(),
            None => self.service.origin()?,
        };
        Some(format!("{}{path}", origin.trim_end_matches('/')))
    }

    fn listener(&self, url: &str) -> Listener<'a> {
        let mut request = Request::new(url);
        // The service's headers go to the service's own origin only.
        if request.origin() == self.service.origin() {
            request = self.service.clone().with_url(url);
        }
        // Even the path of the URL may hold a token, so none of it is shown.
        let request = request.named(format!("the event stream of {}", self.service.name()));
        Listener::new(
            self.feed,
            request,
            self.stream_failures,
            self.were_streams_closed || self.is_stream_away,
        )
    }
}

fn inactivity_delay_of(stream: &Document) -> Option<Duration> {
    let seconds = stream.text("inactivityDelaySec")?.parse().ok()?;
    Some(Duration::from_secs(seconds))
}
