//! The shop, rendered on a server. Its pages are those of the client-rendered Yew example.

use milieu_yew::prelude::*;
use shop::hydration_setup;
use yew::prelude::*;
use yew_router::Router;
use yew_router::history::AnyHistory;
use yew_storefront::Storefront;

/// The whole shop. `history` is the browser's, or on a server one that holds the request's path.
pub fn app(history: AnyHistory) -> Html {
    let page = html! {
        <Router {history}>
            <EnvironmentGate><Storefront/></EnvironmentGate>
            <EnvironmentInspector/>
        </Router>
    };
    provide_environment(hydration_setup, page)
}

/// The browser's entry point.
#[cfg(feature = "hydrate")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    let history = yew_router::history::BrowserHistory::new();
    milieu_yew::hydrate(hydration_setup(), app(history.into()));
}
