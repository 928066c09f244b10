//! The declaration of a server, and its start.

use std::sync::Arc;

use http::request::Parts;
use milieu::ssr::{PublicValues, Publisher, ServerOptions};
use milieu::{AsPath, Configuration, Error, FlagContext, Path, Setup, SizeLimit, Value};

use super::ServerEnvironment;
use super::builds::build_id;
use super::choice::{Chooser, FromRequest};
use crate::files::{SecretSign, find_secrets, read_file};
use crate::platform::{self, SystemClock};

#[derive(Debug, thiserror::Error)]
#[error(
    "rules need to tell visitors apart, or a rollout would be random; call `session_cookie()` or \
     `flag_context(…)` on the `ServerSetup`"
)]
struct RulesForNobody;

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
    options: ServerOptions,
    chooser: Chooser,
    build: Option<Result<Arc<str>, Error>>,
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
            options: ServerOptions::default(),
            chooser: Chooser::default(),
            build: None,
            mistake: None,
        }
    }

    /// Makes the value at `path` public, with all that lies below it. A value below it that looks like
    /// a secret is held back and logged, unless it is named too.
    pub fn public(mut self, path: impl AsPath) -> Self {
        let path = self.resolve(path);
        self.public_values.add_path(path);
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
        let bytes = read_file(wasm.as_ref(), SizeLimit::new(usize::MAX));
        self.build = Some(bytes.map(|it| build_id(&it)));
        self
    }

    /// [`ServerSetup::build_file`] by a name of the app's own, such as its commit.
    pub fn build_name(mut self, name: &str) -> Self {
        self.build = Some(Ok(build_id(name.as_bytes())));
        self
    }

    /// Names the `section` of the server's values that holds rules. `[rules.labs]` then sets the flag
    /// `labs` in `flags`, for each request that passes the [layer](ServerEnvironment::layer). A plain value
    /// for that flag beats its rule. No rule leaves the server.
    ///
    /// The start fails without a [`session_cookie`](Self::session_cookie) or a
    /// [`flag_context`](Self::flag_context).
    ///
    /// ```
    /// # use milieu::Setup;
    /// # use milieu_sources::ServerSetup;
    /// # let server = ServerSetup::new(Setup::new(), Setup::new());
    /// let server = server.public("flags").rules("rules", "flags").session_cookie();
    /// ```
    #[cfg(feature = "rules")]
    pub fn rules(mut self, section: impl AsPath, flags: impl AsPath) -> Self {
        let (section, flags) = (self.resolve(section), self.resolve(flags));
        self.options.set_rules(section, flags);
        self.chooser.has_rules = true;
        self
    }

    /// Names the `section` of the server's values that holds tenants. `[tenants."shop.example.com"]` then
    /// overrides values for each request to that host that passes the [layer](ServerEnvironment::layer).
    ///
    /// A tenant lies above the files and below the variables. A flag in `flags` that a file turns off stays
    /// off. Each tenant is validated at the start and at each edit.
    pub fn tenants(mut self, section: impl AsPath, flags: impl AsPath) -> Self {
        let (section, flags) = (self.resolve(section), self.resolve(flags));
        self.options.set_tenants(section, flags);
        self.chooser.has_tenants = true;
        self
    }

    /// Says whom a request is from, for the rules and for the request's own flag services. Put the
    /// middleware that finds the user outside the [layer](ServerEnvironment::layer).
    ///
    /// ```
    /// # use milieu::{FlagContext, Setup};
    /// # use milieu_sources::ServerSetup;
    /// # #[derive(Clone)] struct User { id: String, plan: String }
    /// # let server = ServerSetup::new(Setup::new(), Setup::new());
    /// let server = server.flag_context(|request| match request.extensions.get::<User>() {
    ///     Some(user) => FlagContext::user(&user.id).property("plan", &*user.plan),
    ///     None => FlagContext::anonymous(),
    /// });
    /// ```
    pub fn flag_context(
        mut self,
        read: impl Fn(&Parts) -> FlagContext + Send + Sync + 'static,
    ) -> Self {
        self.chooser.flag_context = Some(FromRequest::Parts(Arc::new(read)));
        self
    }

    /// [`ServerSetup::flag_context`] from Actix's own request, whose extensions the other lacks.
    #[cfg(feature = "actix")]
    pub fn actix_flag_context(
        mut self,
        read: impl Fn(&actix_web::HttpRequest) -> FlagContext + Send + Sync + 'static,
    ) -> Self {
        self.chooser.flag_context = Some(FromRequest::of_actix(read));
        self
    }

    /// Has the layer set its [session cookie](super::EnvironmentLayer::session_cookie). Rules go by that for
    /// a visitor who is not signed in.
    pub fn session_cookie(mut self) -> Self {
        self.chooser.has_session_cookie = true;
        self
    }

    /// Lets the key at `path`, and each below it, be no field of a struct. Neither does
    /// [`check`](Self::check) then fail on it, nor is it taken for a typo.
    pub fn allow_unknown(mut self, path: impl AsPath) -> Self {
        let path = self.resolve(path);
        self.options.allow_unknown(path);
        self
    }

    /// Lets [`check`](Self::check) do without the value at `path`, such as a secret that only the
    /// deployment has. A source that is placed there is not run. The start still needs the value.
    pub fn comes_later(mut self, path: impl AsPath) -> Self {
        let path = self.resolve(path);
        self.options.comes_later(path);
        self
    }

    /// Makes each warning fail the start, and [`check`](Self::check). A
    /// [notice](milieu::ErrorKind::Notice) never does.
    pub fn strict(mut self) -> Self {
        self.options.be_strict();
        self
    }

    /// Loads the server's sources, and keeps the live ones running.
    ///
    /// The error lists every missing or invalid value, and is not logged; a server should stop with it.
    /// A private value that hides one of the browser's defaults is logged by name, and so is a public value
    /// that looks like a secret.
    pub async fn start(mut self) -> Result<ServerEnvironment, Error> {
        let build = self.build.take().transpose()?;
        let server = self.load(build).await?;
        server.go_live();
        Ok(server)
    }

    /// For CI: reads the sources once, and runs every check that a start would. It also fails on each key
    /// that is no field of a struct, and on an optional source that is there but broken. The error lists
    /// every problem.
    ///
    /// It watches no file, runs no initializer, and needs no [`build_file`](Self::build_file).
    pub async fn check(mut self) -> Result<(), Error> {
        self.options.only_check();
        self.load(None).await.map(drop)
    }

    async fn load(mut self, build: Option<Arc<str>>) -> Result<ServerEnvironment, Error> {
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        if self.chooser.has_rules && !self.chooser.tells_visitors_apart() {
            return Err(Error::new(RulesForNobody));
        }
        self.public_values.hold_back(find_sure_secret);
        let browser = self.browser.platform_defaults(SystemClock, platform::log);
        let (publisher, loader) =
            Publisher::start_with(self.server, browser, self.public_values, self.options)?;
        platform::spawn(loader);

        // From here on, an early return stops the sources.
        let server = ServerEnvironment::new(publisher, self.chooser, build);
        let publisher = server.publisher();
        publisher
            .finish_start(|| warn_about_public_secrets(publisher))
            .await?;
        Ok(server)
    }

    /// A malformed path is kept for the start to report, so the path that this then gives is never used.
    fn resolve(&mut self, path: impl AsPath) -> Path {
        Path::resolve(path).unwrap_or_else(|mistake| {
            self.mistake = Some(mistake);
            Path::root()
        })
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
    "the setting \"{path}\" is public, but looks like a secret, since {sign}; move it \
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
