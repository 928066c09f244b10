//! The environment of a provider or a scope, and the life of its load.

use milieu::ssr::nested_environment;
use milieu::{Environment, Setup};

use super::start::{start_environment, start_in, start_root};
use crate::current;

/// The argument of a provider: a [`Setup`] to load, or an [`Environment`] that the app has started.
///
/// Both convert into it, so an app never names this type.
#[derive(Debug)]
pub struct Provision(Given);

#[derive(Debug)]
enum Given {
    Setup(Setup),
    Environment(Environment),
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

/// The environment of a provider or scope component. Keep it until the component is unmounted:
/// dropping it cancels the load, if the load was started for that component.
#[derive(Debug)]
#[must_use = "dropping it cancels the load"]
pub struct ProvidedEnvironment {
    environment: Environment,
    owns_load: bool,
}

impl ProvidedEnvironment {
    /// For a provider in an app that is rendered in the browser alone.
    pub fn new(provision: Provision) -> Self {
        match provision.0 {
            Given::Setup(setup) => Self::owning(start_environment(setup)),
            Given::Environment(environment) => Self::borrowing(environment),
        }
    }

    /// For a provider in an app that may be rendered on a server.
    ///
    /// `outer` is the environment of a provider around this one. `prepared` is the one that the
    /// request or [hydration](super::start_from_page) has made from the app's setup; the outermost
    /// provider takes that, and starts no load of its own.
    pub fn rendered(
        provision: Provision,
        outer: Option<Environment>,
        prepared: Option<Environment>,
    ) -> Self {
        match (provision.0, outer, prepared) {
            (Given::Setup(setup), Some(outer), _) => {
                Self::owning(start_root(nested_environment(&outer), setup))
            }
            (Given::Setup(_), None, Some(prepared)) => Self::borrowing(prepared),
            (given, _, _) => Self::new(Provision(given)),
        }
    }

    /// For a provider that a server renders without a request, as it does to list the routes.
    /// A setup gives its defaults, and none of its sources starts.
    #[cfg(not(target_family = "wasm"))]
    pub fn without_request(provision: Provision) -> Self {
        Self::borrowing(match provision.0 {
            Given::Setup(setup) => start_in(milieu::ssr::environment_without_request(), setup),
            Given::Environment(environment) => environment,
        })
    }

    /// For a scope inside `parent`.
    pub fn scope(parent: &Environment, setup: Setup) -> Self {
        let scope = start_in(parent.scope(), setup);
        #[cfg(feature = "inspector")]
        crate::inspector::add_scope(&scope);
        Self::owning(scope)
    }

    /// The environment to put in the framework's context.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    fn owning(environment: Environment) -> Self {
        Self {
            environment,
            owns_load: true,
        }
    }

    fn borrowing(environment: Environment) -> Self {
        Self {
            environment,
            owns_load: false,
        }
    }
}

impl Drop for ProvidedEnvironment {
    fn drop(&mut self) {
        if self.owns_load {
            self.environment.loader().destroy();
            current::remove(&self.environment);
            #[cfg(feature = "inspector")]
            crate::inspector::remove_scope(&self.environment);
        }
    }
}
