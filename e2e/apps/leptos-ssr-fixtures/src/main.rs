//! The fixture's server.

use axum::Router;
use leptos::prelude::*;
use leptos_axum::{LeptosRoutes, file_and_error_handler, generate_route_list};
use leptos_ssr_fixtures::{App, shell};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let layer = common_fixtures::server::start().await?;
    let options = get_configuration(None)?.leptos_options;
    let listener = tokio::net::TcpListener::bind(options.site_addr).await?;
    let page_shell = {
        let options = options.clone();
        move || shell(options.clone())
    };
    let mut router = Router::new()
        .leptos_routes(&options, generate_route_list(App), page_shell)
        .fallback(file_and_error_handler(shell));
    if std::env::var_os("FORGET_LAYER").is_none() {
        router = router.layer(layer);
    }
    axum::serve(listener, router.with_state(options)).await?;
    Ok(())
}
