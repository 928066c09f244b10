//! The back end on Axum. `scripts/serve backend` runs it.

use axum::Router;
use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::get;
use backend::{STREAM_PATH, base_path, page, site_address, site_root, start_or_check};
use milieu_server::prelude::*;
use tower_http::services::ServeDir;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Some(environment) = start_or_check().await? else {
        return Ok(());
    };
    let page = page(&environment)?;
    let stream = environment.stream();

    let assets = ServeDir::new(site_root()).append_index_html_on_directories(false);
    // The assets stay outside the layer, so that a shared cache may keep them.
    let other_routes = Router::new()
        .fallback_service(page.clone())
        .layer(environment.layer());
    let mut router = Router::new()
        .route_service("/config.json", environment.json())
        .route_service(STREAM_PATH, stream.clone())
        .route_service("/index.html", page)
        .layer(environment.layer())
        .route("/health", get(health).with_state(environment))
        .fallback_service(assets.fallback(other_routes));
    if !base_path().is_empty() {
        // `nest` would answer the subpath with a slash at its end with 404.
        router = Router::new().nest_service(&base_path(), router);
    }

    let listener = tokio::net::TcpListener::bind(site_address()).await?;
    // A plain router would be copied for each connection, and so for each open stream.
    axum::serve(listener, router.into_make_service())
        .with_graceful_shutdown(stream.close_after(shutdown_signal()))
        .await?;
    Ok(())
}

/// The reason is in the log, and is not for visitors.
async fn health(State(environment): State<ServerEnvironment>) -> StatusCode {
    match environment.health() {
        Ok(()) => StatusCode::OK,
        Err(_) => StatusCode::SERVICE_UNAVAILABLE,
    }
}
