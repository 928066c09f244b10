//! A WebSocket that only listens.

use std::time::Duration;

use milieu::{Error, Feed, Source, SourceInfo};

use super::connection::{run, unless_idle};
use super::messages::{History, Kind, Receiver};
use crate::network::{Endpoint, Request, request_options};
use crate::platform::Socket;

/// A WebSocket whose messages each hold a JSON object.
///
/// - **Messages:** snapshots or, with [`WebSocket::patches`], one snapshot and then patches. An
///   empty one is a heartbeat.
/// - **When:** it is live. It reconnects with back-off, also after a clean close.
/// - **Failure:** a bad snapshot is reported, and the last good values stay. After a bad patch it
///   reconnects, to get a snapshot. A browser cannot give a WebSocket headers, so there they are
///   an error, and it sends cookies by its own rules.
/// - **Id:** the URL, without its query and user info.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::WebSocket;
/// let setup = Setup::new().source(WebSocket::new("/prices").patches().at("prices"));
/// ```
#[must_use]
pub struct WebSocket {
    endpoint: Endpoint,
    patches: bool,
    idle_timeout: Option<Duration>,
    history: History,
}

request_options!(
    WebSocket,
    "the messages from this URL, which may be relative, or start with `ws`, `wss`, `http` or `https`"
);

impl WebSocket {
    /// Takes the first message of each connection as a snapshot, and the later ones as JSON merge patches.
    pub fn patches(self) -> Self {
        Self {
            patches: true,
            ..self
        }
    }

    /// Reconnects if no message comes for this long. A ping does not count, since a browser hides it.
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
        }
    }

    async fn listen(&self, feed: &Feed, request: &Request) -> Result<(), Error> {
        let mut socket = feed.timed(Socket::open(request, feed.size_limit())).await?;
        let mut receiver = Receiver::new(feed, request, &self.history, self.patches, false);
        while let Some(message) =
            unless_idle(feed, request, self.idle_timeout, socket.next(request)).await?
        {
            receiver.take(Kind::Plain, Ok(message))?;
        }
        Ok(())
    }
}

impl Source for WebSocket {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let request = self.endpoint.request(&feed).await?;
        run(&feed, &request, || self.listen(&feed, &request)).await
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().live()
    }
}
