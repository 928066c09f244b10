//! The shop, rendered on a server. Its pages are those of the client-rendered example.

#![recursion_limit = "256"]

use leptos::prelude::*;
use leptos_meta::{MetaTags, Stylesheet, provide_meta_context};
use milieu_leptos::prelude::*;
use shop::hydration_setup;
use storefront::Storefront;

/// The shop, for the server and the browser alike.
pub fn app() -> RenderedApp {
    RenderedApp::new(hydration_setup, App)
}

/// The HTML document around the app. Only the server renders the shell.
pub fn shell(options: LeptosOptions) -> impl IntoView {
    view! {
        <!DOCTYPE html>
        <html lang="en">
            <head>
                <meta charset="utf-8"/>
                <meta name="viewport" content="width=device-width, initial-scale=1"/>
                <base href="/"/>
                <link rel="icon" href="favicon.svg"/>
                <EnvironmentScript/>
                <AutoReload options=options.clone()/>
                <HydrationScripts options/>
                <MetaTags/>
            </head>
            <body>{app().view()}</body>
        </html>
    }
}

#[component]
fn App() -> impl IntoView {
    provide_meta_context();
    view! {
        <Stylesheet id="leptos" href="/pkg/leptos-ssr.css"/>
        <EnvironmentGate>
            <Storefront/>
            <Stock/>
        </EnvironmentGate>
        <EnvironmentInspector/>
    }
}

#[component]
fn Stock() -> impl IntoView {
    let stock = Resource::new(|| (), |()| stock());
    view! { <footer><Suspense>{move || stock.get().and_then(Result::ok)}</Suspense></footer> }
}

/// Reads a private value, which server code can do and components cannot.
#[server(endpoint = "stock")]
async fn stock() -> Result<String, ServerFnError> {
    let secrets = use_private_environment().require(shop::Secrets::fields())?;
    if secrets.db_password.is_some() {
        Ok("Stock is live.".into())
    } else {
        Ok("Stock is not connected.".into())
    }
}

/// The browser's entry point.
#[cfg(feature = "hydrate")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    console_error_panic_hook::set_once();
    app().hydrate();
}
