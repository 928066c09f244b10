//! The environment of a server's process.

use std::any::Any;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use milieu::ssr::{Publisher, RequestValues};
use milieu::{Environment, Error, Setup, Subscription};
use tokio::sync::{Semaphore, SemaphorePermit, watch};

use super::RequestEnvironment;
use super::choice::Chooser;
use crate::{current, platform};

/// How many open streams may ask their own sources at a time, so that no flag service is stampeded.
const QUESTIONS_AT_A_TIME: usize = 32;
/// How often the dates of rules are compared with the clock. One long timer would miss a clock that is set.
const DATE_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Debug, thiserror::Error)]
#[error(
    "the server has rules or tenants, but a request has not passed the layer, and so gets the values \
     of nobody on no host; put the layer around that route too"
)]
struct OutsideLayer;

/// The loaded values of a server, from [`ServerSetup::start`](super::ServerSetup::start).
///
/// Put its [layer](ServerEnvironment::layer) around the router, and keep a clone for code outside
/// requests. It is cheap to clone; dropping the last clone stops its sources.
#[derive(Clone, Debug)]
pub struct ServerEnvironment {
    running: Arc<RunningServer>,
}

#[derive(Debug)]
struct RunningServer {
    publisher: Publisher,
    chooser: Chooser,
    has_personal_requests: AtomicBool,
    /// Tells of each change to the server's values, private ones included.
    changes: watch::Sender<()>,
    /// The id of each build that is served, the latest last.
    builds: Mutex<Vec<Arc<str>>>,
    /// The one that the setup has named.
    rendered_build: Option<Arc<str>>,
    observer: OnceLock<Subscription>,
    turns_to_ask: Semaphore,
}

impl RunningServer {
    fn announce_changes(self: &Arc<Self>) {
        let server = Arc::downgrade(self);
        let observer = milieu::adapter::observe(self.publisher.private(), move |snapshot| {
            // Reading all values has this run again after a change to any.
            drop(snapshot.to_document());
            if let Some(server) = server.upgrade() {
                // What is held back is logged now, and not only when a request comes.
                drop(server.publisher.request());
                server.changes.send_replace(());
            }
        });
        self.observer.get_or_init(|| observer);
    }

    /// Has open streams follow the `from` and `until` of rules, for as long as the server lives.
    fn announce_dates(self: &Arc<Self>) {
        let server = Arc::downgrade(self);
        platform::spawn(async move {
            while let Some(server) = server.upgrade() {
                if server.publisher.has_passed_a_date() {
                    server.changes.send_replace(());
                }
                let pause = server.publisher.private().sleep(DATE_INTERVAL);
                drop(server);
                pause.await;
            }
        });
    }
}

impl current::Server for RunningServer {
    fn public_values(&self) -> Option<Environment> {
        Some(self.publisher.request().ok()?.public().clone())
    }

    fn has_personal_requests(&self) -> bool {
        self.has_personal_requests.load(Ordering::SeqCst)
    }
}

impl Drop for RunningServer {
    fn drop(&mut self) {
        self.publisher.private().loader().destroy();
    }
}

impl ServerEnvironment {
    /// The environment of the process's server, unless there are several or none. For an adapter
    /// whose framework renders a page with no request behind it.
    pub fn only_one() -> Option<Self> {
        let [server] = <[_; 1]>::try_from(current::servers()).ok()?;
        let server: Arc<dyn Any + Send + Sync> = server;
        let running = server.downcast().ok()?;
        Some(Self { running })
    }

    /// Every value, for code outside any request. It follows the live sources.
    pub fn private(&self) -> &Environment {
        self.running.publisher.private()
    }

    /// Fails, with the reasons, unless every source's latest values are in force. For a health route.
    ///
    /// A server whose file is broken or refused goes on with its last good values, but its next start would
    /// fail. So have this raise an alert, and not a restart. The error names files and keys.
    pub fn health(&self) -> Result<(), Error> {
        self.running.publisher.health()
    }

    /// The present values, fixed for one request. For a server that does without the layer, and so without
    /// tenants and rules.
    pub fn request(&self) -> Result<RequestEnvironment, Error> {
        Ok(self.environment_of(self.publisher().request()?, false))
    }

    /// [`ServerEnvironment::request`] for an adapter, whose request should have passed the layer. If the
    /// server has tenants or rules, a warning is logged.
    pub fn request_outside_layer(&self) -> Result<RequestEnvironment, Error> {
        if self.chooser().has_targeting() {
            self.private().log(&Error::new(OutsideLayer));
        }
        self.request()
    }

    /// [`ServerEnvironment::request`], with this request's own sources above the server's. It waits
    /// until all of them are done, and fails if a required one does.
    ///
    /// A page that is rendered from it is personal, so answer with `Cache-Control: private`.
    pub async fn request_with(&self, setup: Setup) -> Result<RequestEnvironment, Error> {
        self.expect_personal_requests();
        Ok(self.environment_of(self.publisher().request_with(setup).await?, true))
    }

    /// The [inline JSON](RequestEnvironment::inline_json) that `request` would have if it came now.
    /// Its own sources are not asked again, and it fails if their answers no longer fit. For a stream,
    /// prefer [`ServerEnvironment::updates`].
    pub fn renewed_inline_json(&self, request: &RequestEnvironment) -> Result<Arc<str>, Error> {
        self.running.publisher.renewed_inline_json(request.values())
    }

    /// Whether requests may get other values than the server's: by tenants, by rules or by sources of their own.
    pub fn has_personal_requests(&self) -> bool {
        current::Server::has_personal_requests(&*self.running)
    }

    pub(super) fn new(publisher: Publisher, chooser: Chooser, build: Option<Arc<str>>) -> Self {
        let running = Arc::new(RunningServer {
            publisher,
            has_personal_requests: AtomicBool::new(chooser.has_targeting()),
            chooser,
            changes: watch::Sender::new(()),
            builds: Mutex::new(Vec::from_iter(build.clone())),
            rendered_build: build,
            observer: OnceLock::new(),
            turns_to_ask: Semaphore::new(QUESTIONS_AT_A_TIME),
        });
        Self { running }
    }

    /// Makes a server whose start has succeeded known to its streams and to `config`.
    pub(super) fn go_live(&self) {
        self.running.announce_changes();
        if self.chooser().has_rules {
            self.running.announce_dates();
        }
        current::add_server(Arc::<RunningServer>::downgrade(&self.running));
    }

    pub(super) fn environment_of(
        &self,
        values: RequestValues,
        is_personal: bool,
    ) -> RequestEnvironment {
        RequestEnvironment::new(values, is_personal, self.running.rendered_build.clone())
    }

    pub(super) fn chooser(&self) -> &Chooser {
        &self.running.chooser
    }

    pub(super) fn publisher(&self) -> &Publisher {
        &self.running.publisher
    }

    pub(super) fn builds(&self) -> &Mutex<Vec<Arc<str>>> {
        &self.running.builds
    }

    /// Has each open stream look at its values again.
    pub(super) fn announce_change(&self) {
        self.running.changes.send_replace(());
    }

    /// The changes to the server's values from now on.
    pub(super) fn changes(&self) -> watch::Receiver<()> {
        self.running.changes.subscribe()
    }

    /// Waits until an open stream may ask its own sources. Its turn lasts while the result is kept.
    pub(super) async fn turn_to_ask(&self) -> Option<SemaphorePermit<'_>> {
        self.running.turns_to_ask.acquire().await.ok()
    }

    /// From now on, `config` does not take the server's values for those of a request.
    pub(super) fn expect_personal_requests(&self) {
        self.running
            .has_personal_requests
            .store(true, Ordering::SeqCst);
    }
}
