//! The server. `APP_SHOP_NAME=Fern cargo leptos watch` runs it.

use axum::Router;
use leptos::prelude::*;
use leptos_axum::{LeptosRoutes, file_and_error_handler, generate_route_list};
use leptos_ssr::{app, shell};
use milieu_leptos::prelude::*;
use shop::{Secrets, Shop};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt().init();
    let variables = Variables::prefixed("APP")
        .optional_env_file(".env")
        .secret_files();
    let sources = Setup::new()
        .configuration::<Secrets>()
        .source(variables.required());
    let environment = app()
        .server_setup(sources)
        .public_configuration::<Shop>()
        .start()
        .await?;

    let options = get_configuration(None)?.leptos_options;
    let address = options.site_addr;
    let page_shell = {
        let options = options.clone();
        move || shell(options.clone())
    };
    let routes = generate_route_list(app().with_public_values(&environment));
    let router = Router::new()
        .leptos_routes(&options, routes, page_shell)
        .fallback(file_and_error_handler(shell))
        // The layer comes last, so that pages, server functions and the fallback all pass it.
        .layer(environment.layer())
        .with_state(options);

    let listener = tokio::net::TcpListener::bind(address).await?;
    axum::serve(listener, router).await?;
    Ok(())
}
