//! The environment of a server's process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use milieu::ssr::{PublicValues, Publisher};
use milieu::{AsPath, Configuration, Environment, Error, Path, Setup};

use super::RequestEnvironment;
use crate::current;
use crate::files::{SecretSign, find_secrets};
use crate::platform::{self, SystemClock};

#[derive(Debug, thiserror::Error)]
#[error(
    "{type_name} cannot be public: it flattens a type whose fields are unknown, \
     which would make every value public"
)]
struct UnknownFields {
    type_name: &'static str,
}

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
            mistake: None,
        }
    }

    /// Makes the value at `path` public, with all that lies below it.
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

    /// Makes each field of this struct public, with all that lies below it, and validates against
    /// the struct.
    pub fn public_configuration<T: Configuration>(mut self) -> Self {
        for path in T::paths() {
            if path.is_root() {
                let type_name = std::any::type_name::<T>();
                self.mistake = Some(Error::new(UnknownFields { type_name }));
            }
            self.public_values.add_path(path);
        }
        self.server = self.server.configuration::<T>();
        self
    }

    /// Loads the server's sources, and keeps the live ones running.
    ///
    /// The error lists every missing or invalid value; a server should stop with it. A private
    /// value that hides one of the browser's defaults is logged by name, and so is a public value
    /// that looks like a secret.
    pub async fn start(self) -> Result<ServerEnvironment, Error> {
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        let browser = self.browser.platform_defaults(SystemClock, platform::log);
        let (publisher, loader) = Publisher::start(self.server, browser, self.public_values)?;
        platform::spawn(loader);

        // From here on, an early return stops the sources.
        let running = Arc::new(RunningServer {
            publisher,
            has_personal_requests: AtomicBool::new(false),
        });
        running.publisher.private().ready().await?;
        running.publisher.warn_about_shadowed_defaults();
        running.publisher.check_public_values()?;
        warn_about_public_secrets(&running.publisher)?;
        current::add_server(Arc::<RunningServer>::downgrade(&running));
        Ok(ServerEnvironment { running })
    }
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
    /// Every value, for code outside any request. It follows the live sources.
    pub fn private(&self) -> &Environment {
        self.running.publisher.private()
    }

    /// The present values, fixed for one request. For a server that does without the layer.
    pub fn request(&self) -> Result<RequestEnvironment, Error> {
        let values = self.running.publisher.request()?;
        Ok(RequestEnvironment::new(values, false))
    }

    /// [`ServerEnvironment::request`], with this request's own sources above the server's. It waits
    /// until all of them are done, and fails if a required one does.
    ///
    /// A page that is rendered from it is personal, so answer with `Cache-Control: private`.
    pub async fn request_with(&self, setup: Setup) -> Result<RequestEnvironment, Error> {
        self.expect_personal_requests();
        let values = self.running.publisher.request_with(setup).await?;
        Ok(RequestEnvironment::new(values, true))
    }

    /// The [inline JSON](RequestEnvironment::inline_json) that `request` would have if it came now.
    /// Its own sources are not asked again. For a stream that outlasts its request.
    pub fn renewed_inline_json(&self, request: &RequestEnvironment) -> Result<Arc<str>, Error> {
        self.running.publisher.renewed_inline_json(request.values())
    }

    /// Whether any request has had sources of its own, or a layer has been told to add some.
    pub fn has_personal_requests(&self) -> bool {
        current::Server::has_personal_requests(&*self.running)
    }

    /// From now on, `config` does not take the server's values for those of a request.
    pub(super) fn expect_personal_requests(&self) {
        self.running
            .has_personal_requests
            .store(true, Ordering::SeqCst);
    }
}
