//! One event stream of an OFREP service. It carries no values, only hints to ask again.

use std::future::pending;
use std::time::Duration;

use milieu::__private::{BoxFuture, text_of};
use milieu::{Document, Error, Feed};

use crate::network::Request;
use crate::platform;
use crate::streams::{EventStream, unless_offline, until_online};

/// How to make the next request.
#[derive(Default)]
pub(super) struct Hint {
    pub parameters: Vec<(&'static str, String)>,
    pub is_unconditional: bool,
}

pub(super) struct Listener<'a> {
    feed: &'a Feed,
    request: Request,
    stream: Option<EventStream>,
    /// Those in a row.
    pub failures: u32,
    opened_at: Duration,
    /// The wait that the server has asked for before a reconnect.
    retry: Option<Duration>,
    /// Events may have been missed, so opening the stream is a hint in itself.
    has_gap: bool,
}

impl<'a> Listener<'a> {
    pub fn new(feed: &'a Feed, request: Request, failures: u32, has_gap: bool) -> Self {
        Self {
            feed,
            request,
            stream: None,
            failures,
            opened_at: Duration::ZERO,
            retry: None,
            has_gap,
        }
    }

    pub fn next_hint(mut self) -> BoxFuture<'a, (Self, Hint)> {
        Box::pin(async move {
            loop {
                let error = match unless_offline(&self.request.clone(), self.listen()).await {
                    Ok(hint) => return (self, hint),
                    Err(error) => error,
                };
                if let Some(stream) = self.stream.take() {
                    self.retry = stream.retry().or(self.retry);
                    if self.feed.now().saturating_sub(self.opened_at).as_secs() >= 1 {
                        self.failures = 0;
                    }
                }
                self.has_gap = true;
                self.feed.report(error);
                if !platform::is_online() {
                    until_online(self.feed).await;
                    continue;
                }
                self.back_off().await;
                // While the stream stays away, each attempt is a poll too, which may bring a new URL.
                if self.failures > 2 {
                    return (self, Hint::default());
                }
            }
        })
    }

    async fn back_off(&mut self) {
        match self.feed.back_off(self.failures) {
            Ok(pause) => pause.await,
            Err(_) => pending().await,
        }
        if let Some(retry) = self.retry {
            self.feed.environment().sleep(retry).await;
        }
        self.failures = self.failures.saturating_add(1);
    }

    async fn listen(&mut self) -> Result<Hint, Error> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            None => {
                let opening = EventStream::open(&self.request, self.feed.size_limit(), None);
                let stream = self.stream.insert(self.feed.timed(opening).await?);
                self.opened_at = self.feed.now();
                if std::mem::take(&mut self.has_gap) {
                    return Ok(Hint::default());
                }
                stream
            }
        };
        loop {
            while let Some(event) = stream.next_event() {
                if let Some(hint) = event.data.and_then(|data| hint_in(&data)) {
                    return Ok(hint);
                }
            }
            if !stream.read(&self.request).await? {
                return Err(self.request.failed(&"closed the connection"));
            }
        }
    }
}

fn hint_in(data: &[u8]) -> Option<Hint> {
    let data = Document::parse("", data).ok()?;
    let names = [
        ("flagConfigEtag", "etag"),
        ("flagConfigLastModified", "lastModified"),
    ];
    let parameters = names
        .into_iter()
        .filter_map(|(name, key)| Some((name, text_of(&data, key)?)));
    (text_of(&data, "type")? == "refetchEvaluation").then(|| Hint {
        parameters: parameters.collect(),
        is_unconditional: false,
    })
}
