//! The back end on Axum. `scripts/serve backend` runs it.

use axum::Router;
use backend::{STREAM_PATH, site_address, site_root, start_environment};
use milieu_server::prelude::*;
use tower_http::services::ServeDir;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let environment = start_environment().await?;
    let page = environment.page(site_root().join("index.html"))?;
    let stream = environment.stream();

    let assets = ServeDir::new(site_root()).append_index_html_on_directories(false);
    let router = Router::new()
        .route_service("/config.json", environment.json())
        .route_service(STREAM_PATH, stream.clone())
        .route_service("/index.html", page.clone())
        .fallback_service(assets.fallback(page));

    let listener = tokio::net::TcpListener::bind(site_address()).await?;
    axum::serve(listener, router)
        .with_graceful_shutdown(stream.close_after(shutdown_signal()))
        .await?;
    Ok(())
}
