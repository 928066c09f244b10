//! The public values as a stream of server-sent events.
//!
//! Each event is a whole snapshot. So a connection needs no history: it may miss any event but the
//! last, and may reconnect to any replica.

use std::fmt::{self, Debug};
use std::sync::{Arc, Once};
use std::time::Duration;

use bytes::Bytes;
use futures_util::{StreamExt, stream};
use milieu::{Error, Subscription};
use milieu_sources::{RequestEnvironment, ServerEnvironment};
use tokio::sync::watch;
use tokio::time::timeout;

use crate::reply::{Body, Endpoint, OK, Reply, Request, UNAVAILABLE};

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
    /// The event that all connections share. `None` once the stream is closed.
    latest: watch::Sender<Option<Bytes>>,
    warning_about_layer: Once,
    _subscription: Subscription,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "requests have sources of their own, but the stream has not passed the layer, so its values \
     would replace a visitor's own; put the layer around the stream's route too"
)]
struct OutsideLayer;

impl ServeStream {
    /// Waits for `signal`, and then ends every connection and refuses new ones.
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
        let latest = self.shared.latest.clone();
        async move {
            signal.await;
            latest.send_replace(None);
        }
    }

    pub(crate) fn new(server: ServerEnvironment) -> Self {
        let latest = watch::Sender::new(Some(HEARTBEAT));
        let on_change = {
            let server = server.clone();
            let latest = latest.clone();
            move |snapshot: &milieu::Snapshot| {
                // Reading all values has this run again after a change to any.
                drop(snapshot.to_document());
                publish(&server, &latest);
            }
        };
        let shared = Arc::new(Shared {
            _subscription: milieu::adapter::observe(server.private(), on_change),
            server,
            latest,
            warning_about_layer: Once::new(),
        });
        Self { shared }
    }
}

/// Hands the present values to all connections, unless they have them.
fn publish(server: &ServerEnvironment, latest: &watch::Sender<Option<Bytes>>) {
    let event = match server.request() {
        Ok(values) => to_event(values.inline_json()),
        Err(error) => return server.private().log(&error),
    };
    latest.send_if_modified(|latest| match latest {
        Some(earlier) if *earlier != event => {
            *earlier = event;
            true
        }
        _ => false,
    });
}

/// Inline JSON has no line break, so it fits one `data` line.
fn to_event(inline_json: &str) -> Bytes {
    format!("event: snapshot\nreplaces: page\ndata: {inline_json}\n\n").into()
}

impl Endpoint for ServeStream {
    fn server(&self) -> &ServerEnvironment {
        &self.shared.server
    }

    fn get(&self, request: &dyn Request, values: RequestEnvironment) -> Result<Reply, Error> {
        let mut changes = self.shared.latest.subscribe();
        if changes.borrow().is_none() {
            return Ok(Reply::empty(UNAVAILABLE));
        }
        let server = self.server();
        if server.has_personal_requests() && request.environment().is_none() {
            let warn = || server.private().log(&Error::new(OutsideLayer));
            self.shared.warning_about_layer.call_once(warn);
        }
        changes.mark_changed();
        let connection = Connection {
            shared: self.shared.clone(),
            changes,
            personal: values.is_personal().then_some(values),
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
    changes: watch::Receiver<Option<Bytes>>,
    /// Set if the request has sources of its own. The page had their values, so events must too.
    personal: Option<RequestEnvironment>,
}

impl Connection {
    /// `None` ends the response.
    async fn next_event(&mut self) -> Option<Bytes> {
        match timeout(HEARTBEAT_INTERVAL, self.changes.changed()).await {
            Ok(changed) => changed.ok()?,
            Err(_elapsed) => return Some(HEARTBEAT),
        }
        let shared_event = self.changes.borrow_and_update().clone()?;
        let Some(request) = &self.personal else {
            return Some(shared_event);
        };
        let server = &self.shared.server;
        let json = server.renewed_inline_json(request);
        let json = json.inspect_err(|error| server.private().log(error)).ok()?;
        Some(to_event(&json))
    }
}

impl Debug for ServeStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServeStream").finish_non_exhaustive()
    }
}
