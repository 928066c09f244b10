//! The back end on Axum. `scripts/serve backend` runs it.

use axum::Router;
use backend::{STREAM_PATH, base_path, page, site_address, site_root, start_environment};
use milieu_server::prelude::*;
use tower_http::services::ServeDir;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let environment = start_environment().await?;
    let page = page(&environment)?;
    let stream = environment.stream();

    let assets = ServeDir::new(site_root()).append_index_html_on_directories(false);
    let mut router = Router::new()
        .route_service("/config.json", environment.json())
        .route_service(STREAM_PATH, stream.clone())
        .route_service("/index.html", page.clone())
        .fallback_service(assets.fallback(page));
    if !base_path().is_empty() {
        // `nest` would answer the subpath with a slash at its end with 404.
        router = Router::new().nest_service(&base_path(), router);
    }

    let listener = tokio::net::TcpListener::bind(site_address()).await?;
    axum::serve(listener, router)
        .with_graceful_shutdown(stream.close_after(shutdown_signal()))
        .await?;
    Ok(())
}
