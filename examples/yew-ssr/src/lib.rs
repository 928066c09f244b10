//! The shop, rendered on a server. Its pages are those of the client-rendered Yew example.

#![allow(
    missing_debug_implementations,
    reason = "`#[component]` and `Properties` write structs of their own"
)]

use milieu_yew::prelude::*;
use shop::hydration_setup;
use yew::prelude::*;
use yew_router::Router;
use yew_router::history::AnyHistory;
use yew_storefront::Storefront;

/// The shop, for the server and the browser alike.
pub const APP: RenderedApp<App> = RenderedApp::new(hydration_setup);

/// The props of [`App`].
#[derive(PartialEq, Properties)]
pub struct AppProps {
    /// The browser's history, or on a server one that holds the request's path.
    pub history: AnyHistory,
}

/// The whole shop.
#[component]
pub fn App(props: &AppProps) -> Html {
    html! {
        <Router history={props.history.clone()}>
            <EnvironmentGate><Storefront/></EnvironmentGate>
            <EnvironmentInspector/>
        </Router>
    }
}

/// The browser's entry point.
#[cfg(feature = "hydrate")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    let history = yew_router::history::BrowserHistory::new().into();
    APP.hydrate(AppProps { history });
}
