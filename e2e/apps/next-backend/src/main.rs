//! The back end of a later build of the shop, which has renamed two settings and retyped one.

#![allow(dead_code, reason = "the fields only declare what is public")]

use milieu_server::prelude::*;

#[derive(Configuration, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Shop {
    /// Was `shopName`, which has no default.
    title: String,
    /// Was `currency`.
    #[milieu(default = "€")]
    currency_sign: String,
    /// Was a number.
    page_size: PageSize,
    flags: Flags,
}

#[derive(Configuration, serde::Deserialize)]
struct PageSize {
    wide: u32,
}

#[derive(Configuration, serde::Deserialize)]
struct Flags {
    #[milieu(default = false)]
    labs: bool,
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = TomlFile::new(std::env::var("CONFIG_FILE")?).watch();
    let server = ServerSetup::new(Setup::new().source(file.required()), Shop::setup());
    let environment = server.public_configuration::<Shop>().start().await?;
    let router = axum::Router::new()
        .route_service("/config/stream", environment.stream())
        .fallback_service(environment.embedded_page("<!DOCTYPE html><h1>The next build</h1>")?);
    let listener = tokio::net::TcpListener::bind(std::env::var("SITE_ADDR")?).await?;
    Ok(axum::serve(listener, router).await?)
}
