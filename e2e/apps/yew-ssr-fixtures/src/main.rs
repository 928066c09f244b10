//! The fixture's server.

use axum::http::Uri;
use axum::response::Html;
use axum::routing::{get, post};
use axum::{Extension, Router};
use milieu_yew::prelude::*;
use tower_http::services::ServeDir;
use yew_router::history::MemoryHistory;

/// Loads the wasm, and hydrates the page.
const START_SCRIPT: &str = concat!(
    r#"<script type="module">"#,
    r#"import init, { hydrate } from "/pkg/yew-ssr-fixtures.js"; await init(); hydrate();"#,
    "</script>",
);

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let router = Router::new()
        .nest_service("/pkg", ServeDir::new(std::env::var("SITE_ROOT")? + "/pkg"))
        .route("/api/secret", post(secret))
        .fallback(get(page))
        .layer(common_fixtures::server::start().await?);
    let listener = tokio::net::TcpListener::bind(std::env::var("SITE_ADDR")?).await?;
    axum::serve(listener, router).await?;
    Ok(())
}

async fn secret(Extension(request): Extension<RequestEnvironment>) -> String {
    let answer = common_fixtures::server::use_secret(request.private());
    format!("{answer:?}")
}

async fn page(Extension(request): Extension<RequestEnvironment>, uri: Uri) -> Html<String> {
    let app = move || {
        let history = MemoryHistory::with_entries([uri.path().to_owned()]);
        yew_ssr_fixtures::app(history.into())
    };
    let body = milieu_yew::server_renderer(&request, app).render().await;
    let inline_block = request.inline_block();
    let head = r#"<meta charset="utf-8"><link rel="icon" href="data:,">"#;
    Html(format!(
        "<!DOCTYPE html><html>\
         <head>{head}{inline_block}{START_SCRIPT}</head>\
         <body>{body}</body>\
         </html>"
    ))
}
