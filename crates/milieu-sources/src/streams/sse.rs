//! Server-sent events.

use std::sync::Mutex;
use std::time::Duration;

use milieu::__private::lock;
use milieu::{Error, Feed, Source, SourceInfo};

use super::EventStream;
use super::connection::{run, unless_idle};
use super::messages::{History, Kind, Receiver};
use crate::network::{Endpoint, Request, request_options};

/// A stream of server-sent events, each holding a JSON object.
///
/// - **Messages:** an event named `patch` is a JSON merge patch. One named `snapshot`, or with no
///   name, is a snapshot. Others are ignored. A connection should start with a snapshot.
/// - **When:** it is live. It reconnects with back-off, also after a 502 or a clean close, and a
///   stream of patches with ids goes on from `Last-Event-ID`.
/// - **Failure:** a bad message is reported, and the last good values stay. So is a patch that may
///   follow a lost message, until a snapshot comes. Status 204 ends the source.
/// - **Id:** the URL, without its query and user info.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::Sse;
/// let setup = Setup::new().source(Sse::url_from("flagsUrl").at("flags"));
/// ```
#[must_use]
pub struct Sse {
    endpoint: Endpoint,
    patches: bool,
    idle_timeout: Option<Duration>,
    history: History,
    last_id: Mutex<Option<String>>,
    retry: Mutex<Option<Duration>>,
}

request_options!(Sse, "the events of the stream at this URL");

impl Sse {
    /// Takes events with no name as patches, except the first of a connection that is not resumed.
    pub fn patches(self) -> Self {
        Self {
            patches: true,
            ..self
        }
    }

    /// Reconnects if nothing comes for this long, not even a comment. For a server that sends heartbeats.
    pub fn idle_timeout(self, limit: Duration) -> Self {
        Self {
            idle_timeout: Some(limit),
            ..self
        }
    }

    fn of(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            patches: false,
            idle_timeout: None,
            history: History::default(),
            last_id: Mutex::default(),
            retry: Mutex::default(),
        }
    }

    async fn listen(&self, feed: &Feed, request: &Request) -> Result<(), Error> {
        // Only where it is needed: across origins, the header costs a preflight.
        let last_id = lock(&self.last_id)
            .clone()
            .filter(|_| self.history.wants_to_resume());
        let (is_resumed, limit) = (last_id.is_some(), feed.size_limit());
        let mut stream = feed
            .timed(EventStream::open(request, limit, last_id))
            .await?;
        let mut receiver = Receiver::new(feed, request, &self.history, self.patches, is_resumed);
        while unless_idle(feed, request, self.idle_timeout, stream.read(request)).await? {
            if let Some(retry) = stream.retry() {
                *lock(&self.retry) = Some(retry);
            }
            while let Some(event) = stream.next_event() {
                let kind = match &*event.name {
                    "" | "message" => Kind::Plain,
                    "snapshot" => Kind::Snapshot,
                    "patch" => Kind::Patch,
                    _ => continue,
                };
                let too_large = || {
                    limit
                        .check(&format!("a message from {}", request.name), usize::MAX)
                        .map(|()| Vec::new())
                };
                receiver.take(kind, event.data.map_or_else(too_large, Ok))?;
            }
            *lock(&self.last_id) = stream.last_id();
        }
        Ok(())
    }
}

impl Source for Sse {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let request = self.endpoint.request(&feed).await?;
        let retry = lock(&self.retry).filter(|_| feed.is_retry());
        if let Some(retry) = retry {
            feed.untimed(feed.environment().sleep(retry)).await;
        }
        run(&feed, &request, || self.listen(&feed, &request)).await
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().live()
    }
}
