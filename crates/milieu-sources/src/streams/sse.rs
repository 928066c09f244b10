//! Server-sent events.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use milieu::{Error, Feed, Sleep, Source, SourceInfo};

use super::connection::{Connector, Ended, stay_connected, unless_idle};
use super::messages::{History, MessageKind, Receiver};
use crate::client::{Endpoint, Event, EventStream, Request, cut_short_when_online};
use crate::deployment;
use crate::request_options::request_options;
use crate::sync::lock;

/// A stream of server-sent events, each holding a JSON object.
///
/// - **Messages:** an event named `patch` is a JSON merge patch. One named `snapshot`, or with no
///   name, is a snapshot. Others are ignored. A connection should start with a snapshot. A
///   `snapshot` with the field `replaces: page` also [replaces the page's values](milieu::Update::replacing_page).
/// - **When:** it is live. It reconnects with back-off, also after a 502 or a clean close, and a
///   stream of patches with ids goes on from `Last-Event-ID`. It closes while the page is left. A hidden
///   tab only connects for a moment every 45 s, unless the stream has patches.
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
    is_stream_of_patches: bool,
    stays_open_while_hidden: bool,
    idle_timeout: Option<Duration>,
    history: Mutex<History>,
    /// The id of the last event that was applied.
    last_id: Mutex<Option<String>>,
    /// The wait that the server has asked for before a reconnect.
    retry: Mutex<Option<Duration>>,
    /// Whether the browser came back online during the last back-off. `retry` is then skipped once.
    is_back_online: AtomicBool,
}

request_options!(Sse, "the events of the stream at this URL");

impl Sse {
    /// Takes events with no name as patches, except the first of a connection that is not resumed.
    pub fn patches(mut self) -> Self {
        self.is_stream_of_patches = true;
        self
    }

    /// Reconnects if nothing comes for this long, not even a comment. For a server that sends
    /// heartbeats.
    pub fn idle_timeout(mut self, limit: Duration) -> Self {
        self.idle_timeout = Some(limit);
        self
    }

    /// Keeps the connection in a hidden tab, which then gets each change at once. Over HTTP/1.1, six
    /// such tabs block every other request to the host.
    pub fn keep_open_while_hidden(mut self) -> Self {
        self.stays_open_while_hidden = true;
        self
    }

    fn from_endpoint(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            is_stream_of_patches: false,
            stays_open_while_hidden: false,
            idle_timeout: None,
            history: Mutex::default(),
            last_id: Mutex::default(),
            retry: Mutex::default(),
            is_back_online: AtomicBool::new(false),
        }
    }

    /// The wait that the server has asked for, which follows the loader's back-off.
    async fn wait_as_asked(&self, feed: &Feed) {
        let is_back_online = self.is_back_online.swap(false, Ordering::Relaxed);
        let retry = *lock(&self.retry);
        if let Some(retry) = retry
            && feed.is_retry()
            && !is_back_online
        {
            let wait = feed.environment().sleep(retry);
            feed.untimed(cut_short_when_online(wait)).await;
        }
    }

    /// Whether a pause would lose nothing, since each connection starts with all values.
    fn can_pause(&self) -> bool {
        !self.stays_open_while_hidden
            && !self.is_stream_of_patches
            && !lock(&self.history).has_patches()
    }

    /// An id is sent only where it is needed: across origins, the header costs a CORS preflight.
    fn id_to_resume_from(&self) -> Option<String> {
        if lock(&self.history).wants_to_resume() {
            lock(&self.last_id).clone()
        } else {
            None
        }
    }

    /// `None` for an event that is to be ignored.
    fn kind_of_event(&self, event: &Event) -> Option<MessageKind> {
        match event.name() {
            "snapshot" if event.replaces_page() && event.build().is_some() => {
                Some(MessageKind::OfOtherBuild)
            }
            "snapshot" if event.replaces_page() => Some(MessageKind::ReplacingPage),
            "snapshot" => Some(MessageKind::Snapshot),
            "patch" => Some(MessageKind::Patch),
            "" | "message" => Some(MessageKind::Unnamed {
                in_stream_of_patches: self.is_stream_of_patches,
            }),
            _ => None,
        }
    }
}

impl Connector for Sse {
    async fn request(&self, feed: &Feed) -> Result<Request, Error> {
        let request = self.endpoint.request(feed).await?;
        if lock(&self.history).move_to(request.url()) {
            *lock(&self.last_id) = None;
            *lock(&self.retry) = None;
        }
        // A back end may refuse the stream until the visitor signs in.
        if deployment::is_for_back_end(&request) && !self.is_stream_of_patches {
            feed.restart_on_new_flag_context();
        }
        Ok(deployment::with_own_build(request))
    }

    async fn listen(
        &self,
        feed: &Feed,
        request: &Request,
        may_pause: &AtomicBool,
    ) -> Result<Ended, Error> {
        let last_id = self.id_to_resume_from();
        let is_resumed = last_id.is_some();
        let opening = EventStream::open(request, feed.size_limit(), last_id);
        let mut stream = feed.timed(opening).await?;

        let mut receiver = Receiver::new(feed, request, &self.history, is_resumed);
        // Known from the first event of a back end, which names a build only if it is not the tab's.
        let mut served_build: Option<Option<String>> = None;
        loop {
            let read = unless_idle(feed, request, self.idle_timeout, stream.read()).await?;
            if read != Ok(true) {
                let retry = lock(&self.retry).unwrap_or_default();
                return Ok(Ended {
                    cause: read.err(),
                    retry,
                });
            }
            if let Some(retry) = stream.retry() {
                *lock(&self.retry) = Some(retry);
            }
            while let Some(event) = stream.next_event() {
                if event.replaces_page() {
                    feed.restart_on_new_flag_context();
                    served_build = Some(event.build().map(String::from));
                }
                if let Some(kind) = self.kind_of_event(&event) {
                    receiver.receive(kind, event.data())?;
                    may_pause.store(self.can_pause(), Ordering::Relaxed);
                }
            }
            if let Some(build) = &served_build {
                deployment::note_served_build(feed, build.as_deref());
            }
            *lock(&self.last_id) = stream.last_id().map(String::from);
        }
    }
}

impl Source for Sse {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let request = self.request(&feed).await?;
        self.wait_as_asked(&feed).await;
        stay_connected(self, &feed, request).await
    }

    fn info(&self) -> SourceInfo {
        self.endpoint.info().live()
    }

    async fn wait_to_retry(&self, back_off: Sleep) {
        let is_back_online = cut_short_when_online(back_off).await;
        self.is_back_online.store(is_back_online, Ordering::Relaxed);
    }
}
