//! A server-rendered app for the browser tests.

#![recursion_limit = "256"]
#![allow(
    missing_docs,
    missing_debug_implementations,
    reason = "only the tests use this crate"
)]

#[cfg(feature = "islands")]
mod islands;
#[cfg(not(feature = "islands"))]
mod pages;
#[cfg(feature = "split")]
mod split;

#[cfg(feature = "islands")]
pub use islands::App;
use leptos::prelude::*;
use leptos_meta::MetaTags;
use milieu_leptos::prelude::*;
#[cfg(not(feature = "islands"))]
pub use pages::App;

pub fn shell(options: LeptosOptions) -> impl IntoView {
    view! {
        <!DOCTYPE html>
        <html lang="en">
            <head>
                <meta charset="utf-8"/>
                <link rel="icon" href="data:,"/>
                <EnvironmentScript/>
                <HydrationScripts options islands=cfg!(feature = "islands")/>
                <MetaTags/>
            </head>
            <body><App/></body>
        </html>
    }
}

/// A component whose structure differs between the server's values and the browser's.
#[component]
fn Layout() -> impl IntoView {
    view! {
        <div class="layout">
            <Feature flag="look.wide" fallback=|| view! { <ul><li>"narrow"</li></ul> }>
                <article><b>"wide"</b></article>
            </Feature>
        </div>
    }
}

#[component]
fn Counter() -> impl IntoView {
    let count = RwSignal::new(0);
    Effect::new(|| common_fixtures::bridge::note("hydrated"));
    view! { <button on:click=move |_| *count.write() += 1>"Clicked " {count}</button> }
}

#[cfg(feature = "hydrate")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    console_error_panic_hook::set_once();
    #[cfg(feature = "islands")]
    milieu_leptos::hydrate_islands(common_fixtures::rendered::setup());
    #[cfg(feature = "split")]
    milieu_leptos::hydrate_lazy(common_fixtures::rendered::setup(), App);
    #[cfg(not(any(feature = "islands", feature = "split")))]
    milieu_leptos::hydrate(common_fixtures::rendered::setup(), App);
}

/// Must fail to compile for a browser, which `scripts/test-more` checks.
#[cfg(feature = "leak")]
#[component]
pub fn Leak() -> impl IntoView {
    use_private_environment().get::<String>("dbPassword")
}
