//! An app that a server renders, with its browser's setup stated once.

use std::fmt::{self, Debug};
use std::sync::Arc;

use leptos::prelude::*;
use milieu::Setup;

use crate::context::provide_environment;

/// A server-rendered app: its root component, and the setup of the browser's defaults and sources.
///
/// The server, the shell and the browser's entry point must agree on that setup. Each of them takes
/// it from here, and the root component does not call [`provide_environment`].
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[derive(Configuration, serde::Deserialize)] struct Config {}
/// # #[component] fn App() -> impl IntoView {}
/// pub fn app() -> RenderedApp {
///     RenderedApp::new(Config::setup, App)
/// }
///
/// // In the shell:
/// let body = || view! { <body>{app().view()}</body> };
/// ```
#[derive(Clone)]
#[must_use]
pub struct RenderedApp {
    setup: fn() -> Setup,
    root: Arc<dyn Fn() -> AnyView + Send + Sync>,
}

impl RenderedApp {
    /// The app whose browser loads `setup`, and whose root component is `root`.
    pub fn new<V: IntoView + 'static>(
        setup: fn() -> Setup,
        root: impl Fn() -> V + Send + Sync + 'static,
    ) -> Self {
        Self {
            setup,
            root: Arc::new(move || root().into_any()),
        }
    }

    /// The root component, with the environment in its context. Put it in the shell's `<body>`.
    pub fn view(&self) -> AnyView {
        match crate::rendering::public_environment() {
            Some(environment) => provide_environment(environment),
            None => provide_environment((self.setup)()),
        };
        (self.root)()
    }
}

#[cfg(feature = "hydrate")]
impl RenderedApp {
    /// The browser's entry point. See [`hydrate`](crate::hydrate).
    pub fn hydrate(self) {
        crate::rendering::hydration::hydrate((self.setup)(), move || self.view());
    }

    /// The entry point of an app with lazy routes or views. See
    /// [`hydrate_lazy`](crate::hydrate_lazy).
    pub fn hydrate_lazy(self) {
        crate::rendering::hydration::hydrate_lazy((self.setup)(), move || self.view());
    }
}

#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
impl RenderedApp {
    /// The setup of this app's server, whose own sources are `sources`.
    pub fn server_setup(&self, sources: Setup) -> milieu_sources::ServerSetup {
        milieu_sources::ServerSetup::new(sources, (self.setup)())
    }

    /// The app for `generate_route_list`. See [`with_public_values`](crate::with_public_values).
    pub fn with_public_values(
        self,
        server: &milieu_sources::ServerEnvironment,
    ) -> impl Fn() -> AnyView + Clone + Send + use<> {
        crate::rendering::server::with_public_values(server, move || self.view())
    }
}

impl Debug for RenderedApp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RenderedApp").finish_non_exhaustive()
    }
}
