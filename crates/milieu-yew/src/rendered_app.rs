//! An app that a server renders, with its browser's setup stated once.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use milieu::Setup;
use yew::prelude::*;

/// A server-rendered app: its root component `C`, and the setup of the browser's defaults and
/// sources.
///
/// The server, its pages and the browser's entry point must agree on that setup. Each of them takes
/// it from here, and the root component does not call
/// [`provide_environment`](crate::provide_environment).
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[derive(Configuration, serde::Deserialize)] struct Config {}
/// # #[component] fn App() -> Html { html! {} }
/// const APP: RenderedApp<App> = RenderedApp::new(Config::setup);
/// ```
pub struct RenderedApp<C> {
    setup: fn() -> Setup,
    root: PhantomData<fn() -> C>,
}

impl<C: BaseComponent> RenderedApp<C> {
    /// The app whose browser loads `setup`.
    pub const fn new(setup: fn() -> Setup) -> Self {
        Self {
            setup,
            root: PhantomData,
        }
    }

    /// The root component with these props, inside its provider.
    pub fn view(self, props: C::Properties) -> Html {
        crate::context::provide_environment(self.setup, html! { <C ..props/> })
    }

    /// The browser's entry point. See [`hydrate`](crate::hydrate).
    #[cfg(feature = "hydrate")]
    pub fn hydrate(self, props: C::Properties) {
        crate::rendering::hydration::hydrate((self.setup)(), self.view(props));
    }
}

#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
impl<C: BaseComponent> RenderedApp<C> {
    /// The setup of this app's server, whose own sources are `sources`.
    pub fn server_setup(self, sources: Setup) -> milieu_sources::ServerSetup {
        milieu_sources::ServerSetup::new(sources, (self.setup)())
    }

    /// Yew's renderer of this app for one request. See [`server_renderer`](crate::server_renderer).
    pub fn renderer<P: FnOnce() -> C::Properties + Send + 'static>(
        self,
        request: &milieu_sources::RequestEnvironment,
        props: P,
    ) -> yew::ServerRenderer<impl BaseComponent + use<C, P>> {
        crate::rendering::server::server_renderer(request, move || self.view(props()))
    }
}

impl<C> Clone for RenderedApp<C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for RenderedApp<C> {}

impl<C> Debug for RenderedApp<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RenderedApp").finish_non_exhaustive()
    }
}
