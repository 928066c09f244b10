//! The server. `APP_SHOP_NAME=Fern scripts/serve yew-ssr` runs it.

use axum::handler::HandlerWithoutStateExt;
use axum::http::Uri;
use axum::{Extension, Router, response};
use milieu_yew::prelude::*;
use shop::{Secrets, Shop, hydration_setup};
use tower_http::services::ServeDir;
use yew::{component, html};
use yew_router::history::MemoryHistory;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt().init();
    let variables = Variables::prefixed("APP")
        .optional_env_file(".env")
        .secret_files();
    let sources = Setup::new()
        .configuration::<Secrets>()
        .source(variables.required());
    let environment = ServerSetup::new(sources, hydration_setup())
        .public_configuration::<Shop>()
        .start()
        .await?;

    let files = ServeDir::new(std::env::var("SITE_ROOT")?).append_index_html_on_directories(false);
    let router = Router::new()
        .fallback_service(files.fallback(page.into_service()))
        .layer(environment.layer());
    let address = std::env::var("SITE_ADDR").unwrap_or_else(|_| "127.0.0.1:8080".into());
    Ok(axum::serve(tokio::net::TcpListener::bind(address).await?, router).await?)
}

/// If a route guard redirects, the layer answers with that.
async fn page(
    Extension(request): Extension<RequestEnvironment>,
    uri: Uri,
) -> response::Html<String> {
    let app = move || yew_ssr::app(MemoryHistory::with_entries([uri.path().to_owned()]).into());
    let body = milieu_yew::server_renderer(&request, app).render().await;
    let head = milieu_yew::server_renderer(&request, || {
        provide_environment(hydration_setup, html! { <Head/> })
    });
    let (head, block) = (
        head.hydratable(false).render().await,
        request.inline_block(),
    );
    response::Html(format!(
        r#"<!DOCTYPE html><html lang="en"><head>{head}{block}{START}</head><body>{body}</body></html>"#
    ))
}

const START: &str = r#"<script type="module">import init, { hydrate } from "/pkg/yew-ssr.js"; await init(); hydrate();</script>"#;

#[component]
fn Head() -> yew::Html {
    let (name, color) = (
        use_env_value(Shop::keys().shop_name()),
        use_env_value(Shop::keys().theme_color()),
    );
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
