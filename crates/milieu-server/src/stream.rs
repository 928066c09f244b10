//! The public values as a stream of server-sent events.
//!
//! Each event is a whole snapshot. So a connection needs no history: it may miss any event but the
//! last, and may reconnect to any replica.

use std::fmt::{self, Debug};
use std::sync::{Arc, Mutex, Once};
use std::time::Duration;

use bytes::Bytes;
use futures_util::{StreamExt, stream};
use milieu::Error;
use milieu_sources::{RequestEnvironment, ServerEnvironment, TabValues};
use tokio::sync::watch;
use tokio::time::timeout;

use crate::reply::{Body, Endpoint, OK, Reply, Request, UNAVAILABLE, Updates, lock};

/// Well below the minute after which nginx and most load balancers close a silent connection.
const HEARTBEAT_INTERVAL: Duration = Duration::from_secs(15);
/// A comment, which readers ignore.
const HEARTBEAT: Bytes = Bytes::from_static(b":\n\n");

/// Answers with a stream of the public values, for an app's `Sse` source. From
/// [`stream`](crate::ServeExt::stream).
///
/// A connection gets the values at once, and again after each change. They replace those that came
/// with the page. A slow reader skips to the latest. A comment is sent after 15 seconds of silence.
#[derive(Clone)]
#[must_use]
pub struct ServeStream {
    shared: Arc<Shared>,
}

struct Shared {
    server: ServerEnvironment,
    is_closed: watch::Sender<bool>,
    /// The latest event with its values, so that connections with the same values share one.
    latest: Mutex<Option<(TabValues, Bytes)>>,
    warning_about_layer: Once,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "requests have values of their own, but the stream has not passed the layer, so its values \
     would replace a visitor's own; put the layer around the stream's route too"
)]
struct OutsideLayer;

impl ServeStream {
    /// Waits for `signal`, and then ends every connection of this stream and its clones, and refuses new ones.
    ///
    /// A graceful shutdown waits for all responses to end, and a stream never does by itself. So
    /// pass this to Axum's `with_graceful_shutdown`, or to Actix's `shutdown_signal`.
    ///
    /// ```no_run
    /// # use milieu_server::prelude::*;
    /// # #[cfg(feature = "axum")]
    /// # async fn serve(environment: ServerEnvironment, listener: tokio::net::TcpListener) -> std::io::Result<()> {
    /// let stream = environment.stream();
    /// let router = axum::Router::new().route_service("/config/stream", stream.clone());
    /// let shutdown = stream.close_after(shutdown_signal());
    /// axum::serve(listener, router).with_graceful_shutdown(shutdown).await
    /// # }
    /// ```
    pub fn close_after<F: Future>(&self, signal: F) -> impl Future<Output = ()> + use<F> {
        let is_closed = self.shared.is_closed.clone();
        async move {
            signal.await;
            is_closed.send_replace(true);
        }
    }

    pub(crate) fn new(server: ServerEnvironment) -> Self {
        let shared = Arc::new(Shared {
            server,
            is_closed: watch::Sender::new(false),
            latest: Mutex::default(),
            warning_about_layer: Once::new(),
        });
        Self { shared }
    }
}

impl Shared {
    fn event_for(&self, values: TabValues) -> Bytes {
        if let Some((latest, event)) = &*lock(&self.latest)
            && Arc::ptr_eq(&latest.json, &values.json)
            && latest.served_build == values.served_build
        {
            return event.clone();
        }
        let build = values
            .served_build
            .as_ref()
            .map(|id| format!("build: {id}\n"));
        // Inline JSON has no line break, so it fits one `data` line.
        let (build, json) = (build.unwrap_or_default(), &values.json);
        let event = Bytes::from(format!(
            "event: snapshot\nreplaces: page\n{build}data: {json}\n\n"
        ));
        *lock(&self.latest) = Some((values, event.clone()));
        event
    }
}

impl Endpoint for ServeStream {
    fn server(&self) -> &ServerEnvironment {
        &self.shared.server
    }

    fn get(&self, request: &dyn Request, values: RequestEnvironment) -> Result<Reply, Error> {
        let is_closed = self.shared.is_closed.subscribe();
        if *is_closed.borrow() {
            return Ok(Reply::empty(UNAVAILABLE));
        }
        let server = self.server();
        if server.has_personal_requests() && request.environment().is_none() {
            let warn = || server.private().log(&Error::new(OutsideLayer));
            self.shared.warning_about_layer.call_once(warn);
        }
        let connection = Connection {
            shared: self.shared.clone(),
            is_closed,
            updates: request.updates(server, &values),
        };
        let events = stream::unfold(connection, async |mut connection| {
            Some((connection.next_event().await?, connection))
        });
        let mut reply = Reply::empty(OK)
            .header("content-type", "text/event-stream")
            // Neither a proxy nor a middleware may hold events back, to compress or to buffer them.
            .header("cache-control", "no-store, no-transform")
            .header("x-accel-buffering", "no");
        if request.method() == "GET" {
            reply.body = Body::Events(events.boxed());
        }
        Ok(reply)
    }
}

struct Connection {
    shared: Arc<Shared>,
    is_closed: watch::Receiver<bool>,
    updates: Updates,
}

impl Connection {
    /// `None` ends the response.
    async fn next_event(&mut self) -> Option<Bytes> {
        tokio::select! {
            biased;
            _ = self.is_closed.wait_for(|is_closed| *is_closed) => None,
            next = timeout(HEARTBEAT_INTERVAL, self.updates.next()) => match next {
                Ok(values) => Some(self.shared.event_for(values?)),
                Err(_elapsed) => Some(HEARTBEAT),
            },
        }
    }
}

impl Debug for ServeStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServeStream").finish_non_exhaustive()
    }
}
