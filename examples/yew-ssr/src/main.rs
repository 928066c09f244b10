//! The server. `APP_SHOP_NAME=Fern scripts/serve yew-ssr` runs it.

use axum::handler::HandlerWithoutStateExt;
use axum::http::Uri;
use axum::{Extension, Router, response};
use milieu_yew::prelude::*;
use shop::{Secrets, Shop};
use tower_http::services::ServeDir;
use yew::{component, html};
use yew_router::history::MemoryHistory;
use yew_ssr::{APP, AppProps};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt().init();
    let variables = Variables::prefixed("APP")
        .optional_env_file(".env")
        .secret_files();
    let sources = Setup::new()
        .configuration::<Secrets>()
        .source(variables.required());
    let environment = APP
        .server_setup(sources)
        .public_configuration::<Shop>()
        .start()
        .await?;

    let files = ServeDir::new(std::env::var("SITE_ROOT")?).append_index_html_on_directories(false);
    let router = Router::new()
        .fallback_service(files.fallback(page.into_service()))
        .layer(environment.layer());
    let address = std::env::var("SITE_ADDR").unwrap_or_else(|_| "127.0.0.1:8080".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    axum::serve(listener, router).await?;
    Ok(())
}

/// Renders the page at `uri`. If a route guard redirects, the layer sends that redirect instead.
async fn page(
    Extension(request): Extension<RequestEnvironment>,
    uri: Uri,
) -> response::Html<String> {
    let props = move || AppProps {
        history: MemoryHistory::with_entries([uri.path().to_owned()]).into(),
    };
    let body = APP.renderer(&request, props).render().await;

    // The browser hydrates only the body, so the head needs no markers for hydration.
    let environment = request.public().clone();
    let head = || html! { <EnvironmentProvider {environment}><Head/></EnvironmentProvider> };
    let head = milieu_yew::server_renderer(&request, head)
        .hydratable(false)
        .render()
        .await;

    let inline_block = request.inline_block();
    response::Html(format!(
        "<!DOCTYPE html><html lang=\"en\">\
         <head>{head}{inline_block}{START_SCRIPT}</head>\
         <body>{body}</body>\
         </html>"
    ))
}

/// Loads the wasm, and hydrates the page.
const START_SCRIPT: &str = concat!(
    r#"<script type="module">"#,
    r#"import init, { hydrate } from "/pkg/yew-ssr.js"; await init(); hydrate();"#,
    "</script>",
);

#[component]
fn Head() -> yew::Html {
    let name = use_config(Shop::fields().shop_name());
    let color = use_config(Shop::fields().theme_color());
    html! {
        <>
            <meta charset="utf-8"/>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <meta name="theme-color" content={color}/>
            <base href="/"/>
            <title>{name}</title>
            <link rel="icon" href="favicon.svg"/>
            <link rel="stylesheet" href="pkg/yew-ssr.css"/>
        </>
    }
}
