//! A WebSocket that only listens.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use milieu::{Error, Feed, Sleep, Source, SourceInfo};

use super::connection::{Connector, Ended, stay_connected, unless_idle};
use super::messages::{History, MessageKind, Receiver};
use crate::client::{Endpoint, Request, cut_short_when_online};
use crate::platform::Socket;
use crate::request_options::request_options;
use crate::sync::lock;

/// A WebSocket whose messages each hold a JSON object.
///
/// - **Messages:** snapshots or, with [`WebSocket::patches`], one snapshot and then patches. An
///   empty one is a heartbeat.
/// - **When:** it is live. It reconnects with back-off, also after a clean close. It stays open in a hidden
///   tab, and closes while the page is left.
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
    is_stream_of_patches: bool,
    idle_timeout: Option<Duration>,
    history: Mutex<History>,
}

request_options!(
    WebSocket,
    "the messages from this URL, which may be relative or start with `ws`, `wss`, `http` or `https`"
);

impl WebSocket {
    /// Takes the first message of each connection as a snapshot, and the later ones as JSON merge
    /// patches.
    pub fn patches(mut self) -> Self {
        self.is_stream_of_patches = true;
        self
    }

    /// Reconnects if no message comes for this long. A ping does not count, since a browser hides
    /// it.
    pub fn idle_timeout(mut self, limit: Duration) -> Self {
        self.idle_timeout = Some(limit);
        self
    }

    fn from_endpoint(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            is_stream_of_patches: false,
            idle_timeout: None,
            history: Mutex::default(),
        }
    }
}

impl Connector for WebSocket {
    async fn request(&self, feed: &Feed) -> Result<Request, Error> {
        let request = self.endpoint.request(feed).await?;
        lock(&self.history).move_to(request.url());
        Ok(request)
    }

    /// A socket takes none of a host's six connections, so it does not pause in a hidden tab.
    async fn listen(&self, feed: &Feed, request: &Request, _: &AtomicBool) -> Result<Ended, Error> {
        let opening = Socket::open(&request.parts, feed.size_limit());
        let mut socket = feed.timed(opening).await?;
        let mut receiver = Receiver::new(feed, request, &self.history, false);
        let kind = MessageKind::Unnamed {
            in_stream_of_patches: self.is_stream_of_patches,
        };
        loop {
            let next = socket.next(&request.parts);
            match unless_idle(feed, request, self.idle_timeout, next).await? {
                Ok(Some(message)) => receiver.receive(kind, Ok(&message))?,
                end => {
                    return Ok(Ended {
                        cause: end.err(),
                        retry: Duration::ZERO,
                    });
                }
            }
        }
    }
}

impl Source for WebSocket {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        stay_connected(self, &feed, self.request(&feed).await?).await
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().live()
    }

    async fn wait_to_retry(&self, back_off: Sleep) {
        cut_short_when_online(back_off).await;
    }
}
