//! The fixture's server.

use axum::http::Uri;
use axum::response::Html;
use axum::routing::{get, post};
use axum::{Extension, Router};
use milieu_yew::prelude::*;
use tower_http::services::ServeDir;
use yew_router::history::MemoryHistory;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let secret = async |Extension(request): Extension<RequestEnvironment>| {
        format!(
            "{:?}",
            common_fixtures::server::use_secret(request.private())
        )
    };
    let router = Router::new()
        .nest_service("/pkg", ServeDir::new(std::env::var("SITE_ROOT")? + "/pkg"))
        .route("/api/secret", post(secret))
        .fallback(get(page))
        .layer(common_fixtures::server::start().await?);
    Ok(axum::serve(
        tokio::net::TcpListener::bind(std::env::var("SITE_ADDR")?).await?,
        router,
    )
    .await?)
}

async fn page(Extension(request): Extension<RequestEnvironment>, uri: Uri) -> Html<String> {
    let app =
        move || yew_ssr_fixtures::app(MemoryHistory::with_entries([uri.path().to_owned()]).into());
    let (body, block) = (
        milieu_yew::server_renderer(&request, app).render().await,
        request.inline_block(),
    );
    let start = r#"<script type="module">import init, { hydrate } from "/pkg/yew-ssr-fixtures.js"; await init(); hydrate();</script>"#;
    Html(format!(
        r#"<!DOCTYPE html><html><head><meta charset="utf-8"><link rel="icon" href="data:,">{block}{start}</head><body>{body}</body></html>"#
    ))
}
