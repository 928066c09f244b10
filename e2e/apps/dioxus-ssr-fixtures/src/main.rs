//! The fixture's two entry points.

use dioxus_ssr_fixtures::App;

#[cfg(not(feature = "server"))]
fn main() {
    milieu_dioxus::hydrate(common_fixtures::rendered::setup(), || dioxus::launch(App));
}

#[cfg(feature = "server")]
#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    use dioxus::server::{DioxusRouterExt, ServeConfig};

    let layer = common_fixtures::server::start().await?;
    let streaming = ServeConfig::new().enable_out_of_order_streaming();
    let mut router = axum::Router::new().serve_dioxus_application(streaming, App);
    if std::env::var_os("FORGET_LAYER").is_none() {
        router = router.layer(layer);
    }
    let address = dioxus::cli_config::fullstack_address_or_localhost();
    axum::serve(tokio::net::TcpListener::bind(address).await?, router).await?;
    Ok(())
}
