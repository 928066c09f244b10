//! Starting a load on this platform.

use milieu::__private::beside;
use milieu::{Environment, IntoSource, LoaderHandle, Setup, Subscription, Value};

use crate::platform::{self, SystemClock};

/// Starts a load outside any component, and returns its environment at once.
///
/// Await [`Environment::ready`] to read values before mounting, then hand the environment to the
/// provider, whose gate shows a failure as usual. The loader runs until it is
/// [destroyed](LoaderHandle::destroy): in a browser on the page's event loop, elsewhere on the caller's Tokio runtime or a thread of its own.
///
/// ```
/// # use milieu::{IntoSource, Setup, json};
/// # use milieu_sources::start_environment;
/// # futures_executor::block_on(async {
/// let environment = start_environment(Setup::new().source(json!({ "sentryDsn": "…" }).required()));
/// environment.ready().await?;
/// let dsn: String = environment.require("sentryDsn")?;
/// # Ok::<(), milieu::Error>(())
/// # }).unwrap();
/// ```
pub fn start_environment(setup: Setup) -> Environment {
    start_root(Environment::new(), setup)
}

pub(crate) fn start_root(environment: Environment, setup: Setup) -> Environment {
    #[cfg(feature = "inspector")]
    let setup = crate::inspector::with_overrides(setup);
    start_in(environment, setup)
}

/// Starts the load of an environment that is new, such as a scope's.
fn start_in(environment: Environment, setup: Setup) -> Environment {
    match environment.load(setup.platform(SystemClock, platform::log)) {
        Ok(loader) => platform::spawn(loader),
        Err(error) => environment.log(&error),
    }
    environment
}

/// Starts a shared scope's load, unless it has been started before.
pub fn start_shared(environment: &Environment, name: &str, setup: Setup) -> LoaderHandle {
    let (handle, loader) = environment.load_shared(name, setup);
    if let Some(loader) = loader {
        platform::spawn(loader);
    }
    handle
}

/// An environment that has these values and is ready, with the platform's clock and log.
pub fn test_environment(values: Value) -> Environment {
    let environment = Environment::new();
    drop(
        environment.load(
            Setup::new()
                .source(values.id("test").required())
                .platform(SystemClock, platform::log),
        ),
    );
    environment
}

/// What a provider is given: a [`Setup`] to load, or an [`Environment`] that the app has started.
#[derive(Debug)]
pub struct Provision(Given);

#[derive(Debug)]
enum Given {
    Setup(Setup),
    Environment(Environment),
}

/// A provider's or scope's environment. Dropping this cancels the load, if it was started for it.
#[derive(Debug)]
pub struct Provided {
    /// What goes into context.
    pub environment: Environment,
    owns_load: bool,
    _link: Option<Subscription>,
}

impl Provided {
    /// A scope inside `parent`.
    pub fn scope(parent: &Environment, setup: Setup) -> Self {
        let environment = start_in(parent.scope(), setup);
        #[cfg(feature = "inspector")]
        crate::inspector::list_scope(&environment, true);
        Self {
            environment,
            owns_load: true,
            _link: None,
        }
    }
}

impl Drop for Provided {
    fn drop(&mut self) {
        if self.owns_load {
            self.environment.loader().destroy();
            #[cfg(feature = "inspector")]
            crate::inspector::list_scope(&self.environment, false);
        }
    }
}

/// For a provider in an app that is rendered in the browser alone.
pub fn provide(provision: Provision) -> Provided {
    match provision.0 {
        Given::Setup(setup) => Provided {
            environment: start_environment(setup),
            owns_load: true,
            _link: None,
        },
        Given::Environment(environment) => Provided {
            environment,
            owns_load: false,
            _link: None,
        },
    }
}

/// For a provider in an app that may be rendered on a server. One with no `outer` provider takes
/// the environment that the request or the hydration has `handed` over, whose load is the same.
pub fn provide_rendered(
    provision: Provision,
    outer: Option<Environment>,
    handed: Option<Environment>,
) -> Provided {
    match (provision.0, outer, handed) {
        (Given::Setup(setup), Some(outer), _) => {
            let (environment, link) = beside(&outer);
            Provided {
                environment: start_root(environment, setup),
                owns_load: true,
                _link: Some(link),
            }
        }
        (Given::Setup(_), None, Some(handed)) => provide(handed.into()),
        (given, ..) => provide(Provision(given)),
    }
}

impl Provision {
    /// For a render on a server that has no request's environment: the setup is declared, and not started.
    #[doc(hidden)]
    #[cfg(not(target_family = "wasm"))]
    pub fn unstarted(self) -> Self {
        match self.0 {
            Given::Setup(setup) => start_in(milieu::__private::unstarted(), setup).into(),
            given => Self(given),
        }
    }
}

/// The provider starts the load, and cancels it when it is unmounted.
impl From<Setup> for Provision {
    fn from(setup: Setup) -> Self {
        Self(Given::Setup(setup))
    }
}

/// The load is the app's own, and outlives the provider.
impl From<Environment> for Provision {
    fn from(environment: Environment) -> Self {
        Self(Given::Environment(environment))
    }
}
