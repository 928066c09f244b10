//! The root: the provider, the gate and the router.

use dioxus::prelude::*;
use milieu_dioxus::prelude::*;
use shop::client_setup;

use crate::pages::Waiting;
use crate::routes::Route;

/// The whole shop.
#[component]
pub fn App() -> Element {
    provide_environment(client_setup);
    #[cfg(feature = "inspector")]
    let inspector = rsx! { EnvironmentInspector {} };
    #[cfg(not(feature = "inspector"))]
    let inspector = rsx! {};
    rsx! {
        EnvironmentGate { fallback: rsx! { Waiting {} }, Storefront {} }
        {inspector}
    }
}

/// The header and the pages, which are shown once the gate has opened.
#[component]
pub fn Storefront() -> Element {
    rsx! { Router::<Route> {} }
}
