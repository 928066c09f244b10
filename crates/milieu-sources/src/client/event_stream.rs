//! One connection to a stream of server-sent events.
//!
//! It is read with `fetch`, since the browser's `EventSource` takes no headers, hides its
//! reconnects, and gives up for good after a 502.

use std::fmt::{self, Debug};
use std::time::Duration;

use milieu::{Error, SizeLimit};

use super::event_parser::EventParser;
use super::{Event, Request, Response};

const NO_CONTENT: u16 = 204;
/// The longest wait that a stream's `retry` field can ask for.
const LONGEST_RETRY: Duration = Duration::from_secs(3600);

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum NoStream {
    #[error("answered with HTTP status 204, which asks not to reconnect")]
    NoContent,
    #[error("is no event stream: its content type is not text/event-stream")]
    WrongContentType,
}

/// An open stream of server-sent events. It does not reconnect by itself.
///
/// Use it in a source whose server sends events in a format of its own. For events that hold
/// snapshots or patches, there is [`Sse`](crate::Sse).
///
/// ```
/// # use milieu::{Document, Error, Feed};
/// # use milieu_sources::client::{EventStream, Request};
/// async fn listen(feed: &Feed, request: &Request) -> Result<(), Error> {
///     let mut stream = EventStream::open(request, feed.size_limit(), None).await?;
///     while stream.read().await? {
///         while let Some(event) = stream.next_event() {
///             if event.name() == "put" {
///                 feed.snapshot(Document::parse(request.name(), event.data()?)?)?;
///             }
///         }
///     }
///     Err(request.error("closed the connection"))
/// }
/// ```
pub struct EventStream {
    response: Response,
    parser: EventParser,
}

impl EventStream {
    /// Connects, and checks that the answer is an event stream. Status 204 is a
    /// [permanent](Error::permanent) error, as the standard asks.
    ///
    /// `limit` holds for each event's data. To resume, pass the [`EventStream::last_id`] of the
    /// connection before; across origins, that header costs a CORS preflight.
    pub async fn open(
        request: &Request,
        limit: SizeLimit,
        last_id: Option<String>,
    ) -> Result<Self, Error> {
        let mut request = request.clone().header("accept", "text/event-stream");
        if let Some(id) = &last_id {
            request = request.header("last-event-id", id);
        }
        let response = request.send().await?;
        response.check_status()?;
        if response.status() == NO_CONTENT {
            return Err(request.error(NoStream::NoContent).permanent());
        }
        let content_type = response.header("content-type").unwrap_or_default();
        if !content_type
            .to_ascii_lowercase()
            .starts_with("text/event-stream")
        {
            return Err(request.error(NoStream::WrongContentType));
        }
        let parser = EventParser::new(request.name(), limit, last_id);
        Ok(Self { response, parser })
    }

    /// Waits for more of the stream, and returns `false` at its end. The new bytes may complete
    /// any number of events, or be a mere heartbeat.
    pub async fn read(&mut self) -> Result<bool, Error> {
        let mut bytes = Vec::new();
        let has_more = self.response.read_into(&mut bytes).await?;
        self.parser.push(&bytes);
        Ok(has_more)
    }

    /// The next of the events that have been read so far.
    pub fn next_event(&mut self) -> Option<Event> {
        self.parser.next_event()
    }

    /// How long the server wants its clients to wait before they reconnect, up to an hour.
    pub fn retry(&self) -> Option<Duration> {
        Some(self.parser.retry()?.min(LONGEST_RETRY))
    }

    /// The id from which a new connection would go on after the events so far.
    pub fn last_id(&self) -> Option<&str> {
        self.parser.last_id()
    }
}

impl Debug for EventStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("EventStream").field(&self.response).finish()
    }
}
