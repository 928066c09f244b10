//! The environment of a server's process.

use std::sync::Arc;

use milieu::__private::{Declarations, Publisher};
use milieu::{AsPath, Configuration, Environment, Error, Path, Setup};

use super::{EnvironmentLayer, RequestEnvironment};
use crate::platform::{self, SystemClock};

/// A server's sources, and which of their values are public. All others are private.
///
/// ```no_run
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::{ServerSetup, Variables};
/// # fn browser_setup() -> Setup { Setup::new() }
/// # async fn start() -> Result<(), milieu::Error> {
/// let sources = Setup::new().source(Variables::prefixed("APP").required());
/// let environment = ServerSetup::new(sources, browser_setup()).public("shopName").start().await?;
/// let password: String = environment.private().require("dbPassword")?;
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
#[must_use]
pub struct ServerSetup {
    server: Setup,
    browser: Setup,
    declarations: Declarations,
    mistake: Option<Error>,
}

impl ServerSetup {
    /// `server` is loaded once, above the defaults of `browser`. No source of `browser` is started:
    /// the server only learns from them what is still to come.
    pub fn new(server: Setup, browser: Setup) -> Self {
        Self {
            server,
            browser,
            declarations: Declarations::default(),
            mistake: None,
        }
    }

    /// Makes the value at `path` public, with all that lies below it.
    pub fn public(mut self, path: impl AsPath) -> Self {
        match path.resolve_path(&Path::root()) {
            Ok(path) => self.declarations.paths.push(path),
            Err(mistake) => self.mistake = Some(mistake),
        }
        self
    }

    /// Makes public what the variable with this whole name sets. A value that another source has
    /// at the same path stays private.
    pub fn public_variable(mut self, name: impl Into<String>) -> Self {
        self.declarations.variables.push(name.into());
        self
    }

    /// Makes each field of this struct public, with all that lies below it, and validates against it.
    pub fn public_configuration<T: Configuration>(mut self) -> Self {
        if T::paths().iter().any(Path::is_root) {
            let name = std::any::type_name::<T>();
            self.mistake = Some(format!("{name} cannot be public: it flattens a type whose fields are unknown, which would make every value public").into());
        }
        self.declarations.paths.extend(T::paths());
        Self {
            server: self.server.configuration::<T>(),
            ..self
        }
    }

    /// Loads the server's sources, and keeps the live ones running.
    ///
    /// The error lists every missing or invalid value; a server should stop with it. A private
    /// value that hides one of the browser's defaults is logged by name.
    pub async fn start(self) -> Result<ServerEnvironment, Error> {
        self.mistake.map_or(Ok(()), Err)?;
        let browser = self.browser.platform(SystemClock, platform::log);
        let (publisher, loader) = Publisher::start(self.server, browser, self.declarations)?;
        platform::spawn(loader);
        let environment = ServerEnvironment(Arc::new(Running(publisher)));
        environment.private().ready().await?;
        environment.0.0.review()?;
        Ok(environment)
    }
}

/// The loaded values of a server. It is cheap to clone; dropping the last clone stops its sources.
#[derive(Clone, Debug)]
pub struct ServerEnvironment(Arc<Running>);

#[derive(Debug)]
struct Running(Publisher);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.private().loader().destroy();
    }
}

impl ServerEnvironment {
    /// Every value, for code outside any request. It follows the live sources.
    pub fn private(&self) -> &Environment {
        self.0.0.private()
    }

    /// The Tower layer that gives each request its [`RequestEnvironment`]. Put it around the whole
    /// router, so that pages, server functions and the fallback all have one.
    pub fn layer(&self) -> EnvironmentLayer {
        EnvironmentLayer::new(self.clone())
    }

    /// The present values, fixed for one request. For a server that does not use Tower.
    pub fn request(&self) -> Result<RequestEnvironment, Error> {
        self.0.0.views().map(RequestEnvironment::new)
    }

    /// [`ServerEnvironment::request`], with this request's own sources above the server's. It waits
    /// until all of them are done, and fails if a required one does.
    pub async fn request_with(&self, setup: Setup) -> Result<RequestEnvironment, Error> {
        self.0
            .0
            .views_with(setup)
            .await
            .map(RequestEnvironment::new)
    }
}
