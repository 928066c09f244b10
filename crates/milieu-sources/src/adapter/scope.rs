//! The load of a scope component, which is either its own or a shared one.

use milieu::{Environment, LoaderHandle, Setup};

use super::provide::ProvidedEnvironment;
use super::start::start_shared;

/// The load of a scope component. Keep it until the component is unmounted: dropping it cancels the
/// load, unless that is shared.
///
/// ```
/// use milieu::{Environment, Setup, json};
/// use milieu_sources::adapter::ScopeLoad;
///
/// let app = Environment::new();
/// let load = ScopeLoad::start(&app, None, Setup::new().source(json!({ "shipping": 5 })));
/// assert!(load.loader().status().is_ready());
/// assert!(load.environment().contains_all(["shipping"]));
/// assert!(!app.contains_all(["shipping"]));
/// ```
#[derive(Debug)]
#[must_use = "dropping it cancels the load"]
pub struct ScopeLoad {
    provided: ProvidedEnvironment,
    loader: LoaderHandle,
}

impl ScopeLoad {
    /// Starts the load of a scope inside `parent`. With a `shared_name`, the sources load once, into
    /// the outermost environment, and stay there.
    pub fn start(parent: &Environment, shared_name: Option<&str>, setup: Setup) -> Self {
        if let Some(name) = shared_name {
            return Self {
                provided: ProvidedEnvironment::new(parent.clone().into()),
                loader: start_shared(parent, name, setup),
            };
        }
        let provided = ProvidedEnvironment::scope(parent, setup);
        let loader = provided.environment().loader();
        Self { provided, loader }
    }

    /// The environment to put in the context of the scope's children.
    pub fn environment(&self) -> &Environment {
        self.provided.environment()
    }

    /// The load that the scope's gate waits for.
    pub fn loader(&self) -> &LoaderHandle {
        &self.loader
    }
}
