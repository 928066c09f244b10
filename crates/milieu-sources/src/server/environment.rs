//! The environment of a server's process.

use std::any::Any;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use milieu::ssr::{PublicValues, Publisher};
use milieu::{
    AsPath, Configuration, Environment, Error, Path, Setup, SizeLimit, Subscription, Value,
};
use tokio::sync::{Semaphore, SemaphorePermit, watch};

use super::RequestEnvironment;
use super::builds::build_id;
use crate::current;
use crate::files::{SecretSign, find_secrets, read_file};
use crate::platform::{self, SystemClock};

/// How many open streams may ask their own sources at a time, so that no flag service is stampeded.
const QUESTIONS_AT_A_TIME: usize = 32;

/// A server's sources, and which of their values are public. All others are private.
///
/// A server-rendered app starts with this, in its `main`.
///
/// ```no_run
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::{ServerSetup, Variables};
/// # fn browser_setup() -> Setup { Setup::new() }
/// # async fn start() -> Result<(), milieu::Error> {
/// let sources = Setup::new().source(Variables::prefixed("APP").required());
/// let server = ServerSetup::new(sources, browser_setup()).public("shopName");
/// let environment = server.start().await?;
/// let password: String = environment.private().require("dbPassword")?;
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
#[must_use]
pub struct ServerSetup {
    server: Setup,
    browser: Setup,
    public_values: PublicValues,
    build: Option<Arc<str>>,
    /// A malformed declaration, which `start` reports.
    mistake: Option<Error>,
}

impl ServerSetup {
    /// `server` is loaded once, above the defaults of `browser`. No source of `browser` is started:
    /// the server only learns from them what is still to come.
    pub fn new(server: Setup, browser: Setup) -> Self {
        Self {
            server,
            browser,
            public_values: PublicValues::new(),
            build: None,
            mistake: None,
        }
    }

    /// Makes the value at `path` public, with all that lies below it. A value below it that looks like
    /// a secret is held back and logged, unless it is named too.
    pub fn public(mut self, path: impl AsPath) -> Self {
        match Path::resolve(path) {
            Ok(path) => self.public_values.add_path(path),
            Err(mistake) => self.mistake = Some(mistake),
        }
        self
    }

    /// Makes public the value that the environment variable with this whole name sets. A value that
    /// another source has at the same path stays private.
    pub fn public_variable(mut self, name: impl Into<String>) -> Self {
        self.public_values.add_variable(name);
        self
    }

    /// Makes public what this struct declares, at any depth, and validates against the struct.
    ///
    /// A key beside a field stays private, also inside a list, a map or an enum. A map or a `Value`
    /// passes what it is given, less what looks like a secret.
    pub fn public_configuration<T: Configuration>(mut self) -> Self {
        if let Err(mistake) = self.public_values.add_configuration::<T>() {
            self.mistake = Some(mistake);
        }
        self
    }

    /// For server rendering: names the build of the app by the content of its wasm file, so that an
    /// open tab learns of a new deployment. A client-rendered app's page does that by itself.
    pub fn build_file(mut self, wasm: impl AsRef<std::path::Path>) -> Self {
        match read_file(wasm.as_ref(), SizeLimit::new(usize::MAX)) {
            Ok(bytes) => self.build = Some(build_id(&bytes)),
            Err(mistake) => self.mistake = Some(mistake),
        }
        self
    }

    /// [`ServerSetup::build_file`] by a name of the app's own, such as its commit.
    pub fn build_name(mut self, name: &str) -> Self {
        self.build = Some(build_id(name.as_bytes()));
        self
    }

    /// Loads the server's sources, and keeps the live ones running.
    ///
    /// The error lists every missing or invalid value; a server should stop with it. A private
    /// value that hides one of the browser's defaults is logged by name, and so is a public value
    /// that looks like a secret.
    pub async fn start(mut self) -> Result<ServerEnvironment, Error> {
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        self.public_values.hold_back(find_sure_secret);
        let browser = self.browser.platform_defaults(SystemClock, platform::log);
        let (publisher, loader) = Publisher::start(self.server, browser, self.public_values)?;
        platform::spawn(loader);

        // From here on, an early return stops the sources.
        let running = Arc::new(RunningServer {
            publisher,
            has_personal_requests: AtomicBool::new(false),
            changes: watch::Sender::new(()),
            builds: Mutex::new(Vec::from_iter(self.build.clone())),
            rendered_build: self.build,
            observer: OnceLock::new(),
            turns_to_ask: Semaphore::new(QUESTIONS_AT_A_TIME),
        });
        running.publisher.private().ready().await?;
        running.publisher.warn_about_shadowed_defaults();
        running.publisher.check_public_values()?;
        warn_about_public_secrets(&running.publisher)?;
        running.announce_changes();
        current::add_server(Arc::<RunningServer>::downgrade(&running));
        Ok(ServerEnvironment { running })
    }
}

/// The sign by which the `milieu` command would refuse this value of a variable.
fn find_sure_secret(path: &Path, value: &Value) -> Option<String> {
    let mut signs = find_secrets(path, value).into_iter().map(|(_, sign)| sign);
    let sign = signs.find(|sign| *sign != SecretSign::DoubtfulName)?;
    Some(sign.to_string())
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the environment property \"{path}\" is public, but looks like a secret, since {sign}; move it \
     out of what the server declares public"
)]
struct PublicSecret {
    path: Path,
    sign: SecretSign,
}

fn warn_about_public_secrets(publisher: &Publisher) -> Result<(), Error> {
    let public = publisher.request()?.public().get_all();
    for (path, sign) in find_secrets(&Path::root(), &public) {
        publisher
            .private()
            .log(&Error::new(PublicSecret { path, sign }));
    }
    Ok(())
}

/// The loaded values of a server, from [`ServerSetup::start`].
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

    /// The present values, fixed for one request. For a server that does without the layer.
    pub fn request(&self) -> Result<RequestEnvironment, Error> {
        let values = self.running.publisher.request()?;
        Ok(RequestEnvironment::new(
            values,
            false,
            self.running.rendered_build.clone(),
        ))
    }

    /// [`ServerEnvironment::request`], with this request's own sources above the server's. It waits
    /// until all of them are done, and fails if a required one does.
    ///
    /// A page that is rendered from it is personal, so answer with `Cache-Control: private`.
    pub async fn request_with(&self, setup: Setup) -> Result<RequestEnvironment, Error> {
        self.expect_personal_requests();
        let values = self.running.publisher.request_with(setup).await?;
        Ok(RequestEnvironment::new(
            values,
            true,
            self.running.rendered_build.clone(),
        ))
    }

    /// The [inline JSON](RequestEnvironment::inline_json) that `request` would have if it came now.
    /// Its own sources are not asked again, and it fails if their answers no longer fit. For a stream,
    /// prefer [`ServerEnvironment::updates`].
    pub fn renewed_inline_json(&self, request: &RequestEnvironment) -> Result<Arc<str>, Error> {
        self.running.publisher.renewed_inline_json(request.values())
    }

    /// Whether any request has had sources of its own, or a layer has been told to add some.
    pub fn has_personal_requests(&self) -> bool {
        current::Server::has_personal_requests(&*self.running)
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
