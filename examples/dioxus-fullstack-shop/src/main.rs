//! The shop, rendered on a server. `APP_SHOP_NAME=Fern scripts/serve dioxus-fullstack-shop` runs it.

mod app;

#[cfg(not(feature = "server"))]
fn main() {
    milieu_dioxus::hydrate(shop::hydration_setup(), || dioxus::launch(app::App));
}

#[cfg(feature = "server")]
#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    use milieu_dioxus::prelude::*;
    use shop::{Secrets, Shop};

    tracing_subscriber::fmt().init();
    let variables = Variables::prefixed("APP")
        .optional_env_file(".env")
        .secret_files();
    let sources = Setup::new()
        .configuration::<Secrets>()
        .source(variables.required());
    // `APP_RULES__LABS__PERCENT=10` opens /labs to a tenth of the visitors.
    let environment = ServerSetup::new(sources, shop::hydration_setup())
        .public_configuration::<Shop>()
        .rules("rules", Shop::fields().flags())
        .session_cookie()
        .start()
        .await?;

    let router = dioxus::server::router(app::App).layer(environment.layer());
    let address = dioxus::cli_config::fullstack_address_or_localhost();
    axum::serve(tokio::net::TcpListener::bind(address).await?, router).await?;
    Ok(())
}
