//! One event stream of an OFREP service. Its events carry no flags; they only say to ask again.

use std::future::pending;
use std::time::Duration;

use milieu::{Document, Error, Feed};

use crate::client::{
    EventStream, Request, cut_short_when_online, is_online, unless_offline, until_online,
};
use crate::sync::BoxFuture;

/// A connection that lasts this long starts the back-off afresh.
const STEADY_CONNECTION: Duration = Duration::from_secs(1);
/// After this many failures in a row, each further attempt to connect also causes a refetch.
const FAILURES_BEFORE_POLLING: u32 = 2;

/// A reason to ask the service again, and how to make that request.
#[derive(Default)]
pub(super) struct Refetch {
    /// The query parameters that tell the service which version of its flags the event was about.
    pub query: Vec<(&'static str, String)>,
    /// Whether the request must go without an `ETag`.
    pub is_unconditional: bool,
}

pub(super) struct Listener<'a> {
    feed: &'a Feed,
    request: Request,
    stream: Option<EventStream>,
    opened_at: Duration,
    pub failures_in_a_row: u32,
    /// The wait that the server has asked for before a reconnect.
    retry: Option<Duration>,
    /// Whether events may have been missed. Opening the stream then causes a refetch by itself.
    has_gap: bool,
}

/// A listener at work. It ends with the next refetch, and hands the listener back.
pub(super) type Listening<'a> = BoxFuture<'a, (Listener<'a>, Refetch)>;

impl<'a> Listener<'a> {
    pub fn new(feed: &'a Feed, request: Request, failures_in_a_row: u32, has_gap: bool) -> Self {
        Self {
            feed,
            request,
            stream: None,
            opened_at: Duration::ZERO,
            failures_in_a_row,
            retry: None,
            has_gap,
        }
    }

    pub fn is_connected(&self) -> bool {
        self.stream.is_some()
    }

    /// Listens, and reconnects as often as it takes, until there is a reason to refetch.
    pub fn listen(mut self) -> Listening<'a> {
        Box::pin(async move {
            let request = self.request.clone();
            loop {
                match unless_offline(&request, self.next_refetch()).await {
                    Ok(refetch) => return (self, refetch),
                    Err(error) => self.disconnect(error),
                }
                if !is_online() {
                    until_online(self.feed).await;
                    continue;
                }
                if cut_short_when_online(self.back_off()).await {
                    continue;
                }
                // While the stream stays away, polling stands in for it. Its URL may have expired,
                // and only a whole answer names a new one, even if the flags are the same.
                if self.failures_in_a_row > FAILURES_BEFORE_POLLING {
                    let refetch = Refetch {
                        query: Vec::new(),
                        is_unconditional: true,
                    };
                    return (self, refetch);
                }
            }
        })
    }

    /// Connects if need be, and waits for an event that asks for a refetch.
    async fn next_refetch(&mut self) -> Result<Refetch, Error> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            None => {
                let opening = EventStream::open(&self.request, self.feed.size_limit(), None);
                let stream = self.stream.insert(self.feed.timed(opening).await?);
                self.opened_at = self.feed.now();
                if self.has_gap {
                    self.has_gap = false;
                    return Ok(Refetch::default());
                }
                stream
            }
        };
        loop {
            while let Some(event) = stream.next_event() {
                if let Some(refetch) = event.data().ok().and_then(parse_refetch) {
                    return Ok(refetch);
                }
            }
            if !stream.read().await? {
                return Err(self.request.error("closed the connection"));
            }
        }
    }

    fn disconnect(&mut self, error: Error) {
        if let Some(stream) = self.stream.take() {
            self.retry = stream.retry().or(self.retry);
            if self.feed.now().saturating_sub(self.opened_at) >= STEADY_CONNECTION {
                self.failures_in_a_row = 0;
            }
        }
        self.has_gap = true;
        self.feed.report(error);
    }

    async fn back_off(&mut self) {
        match self.feed.back_off(self.failures_in_a_row) {
            Ok(timer) => timer.await,
            // Without a clock, reconnecting would be a busy loop.
            Err(_) => pending().await,
        }
        if let Some(retry) = self.retry {
            self.feed.environment().sleep(retry).await;
        }
        self.failures_in_a_row = self.failures_in_a_row.saturating_add(1);
    }
}

/// `None` for an event of any other type.
fn parse_refetch(data: &[u8]) -> Option<Refetch> {
    let event = Document::parse("", data).ok()?;
    if event.text("type")? != "refetchEvaluation" {
        return None;
    }
    let mut refetch = Refetch::default();
    for (member, parameter) in [
        ("etag", "flagConfigEtag"),
        ("lastModified", "flagConfigLastModified"),
    ] {
        if let Some(value) = event.text(member) {
            refetch.query.push((parameter, value.to_owned()));
        }
    }
    Some(refetch)
}
