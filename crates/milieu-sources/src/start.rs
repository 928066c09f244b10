//! Starting a load on this platform.

use milieu::{Environment, IntoSource, LoaderHandle, Setup, Value};

use crate::platform::{self, SystemClock};

/// Starts a load outside any component, and returns its environment at once.
///
/// Await [`Environment::ready`] to read values before mounting, then hand the environment to the
/// provider, whose gate shows a failure as usual. The loader runs until it is
/// [destroyed](LoaderHandle::destroy): in a browser on the page's event loop, elsewhere on a thread of its own.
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
    #[cfg(feature = "inspector")]
    let setup = crate::inspector::with_overrides(setup);
    start_in(Environment::new(), setup)
}

/// Starts the load of an environment that is new, such as a scope's.
pub fn start_in(environment: Environment, setup: Setup) -> Environment {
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
    drop(environment.load(
        Setup::new().source(values.id("test").required()).platform(SystemClock, platform::log),
    ));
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

/// The environment, and its loader if the provider started the load and so must cancel it.
pub fn provide(provision: Provision) -> (Environment, Option<LoaderHandle>) {
    match provision.0 {
        Given::Setup(setup) => {
            let environment = start_environment(setup);
            (environment.clone(), Some(environment.loader()))
        }
        Given::Environment(environment) => (environment, None),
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
