//! What the two servers of this example have in common: their values, and where they run.

use std::path::PathBuf;

use milieu_server::prelude::*;
use milieu_server::{Error, ServePage, json};
use shop::{Secrets, Shop};

/// Where the stream is served. The app gets this as one of its values, relative to its base.
pub const STREAM_PATH: &str = "/config/stream";

/// Loads the TOML file at `CONFIG_FILE` and, above it, the `APP_` variables.
pub async fn start_environment() -> Result<ServerEnvironment, Error> {
    tracing_subscriber::fmt().init();
    let file = TomlFile::new(variable_or("CONFIG_FILE", "config.toml"));
    let variables = Variables::prefixed("APP").secret_files();
    let sources = Setup::new()
        .configuration::<Secrets>()
        .defaults(json!({ "streamUrl": STREAM_PATH.trim_start_matches('/') }))
        .source(file.watch().required())
        .source(variables.required());
    let server = ServerSetup::new(sources, Shop::setup());
    server.public_configuration::<Shop>().start().await
}

/// The app's page, with a `<base>` that names the subpath.
pub fn page(environment: &ServerEnvironment) -> Result<ServePage, Error> {
    let page = environment.page(site_root().join("index.html"))?;
    page.base_href(&format!("{}/", base_path()))
}

/// The folder with the built app.
pub fn site_root() -> PathBuf {
    variable_or("SITE_ROOT", "dist").into()
}

/// The subpath that the app is served under, such as `/shop`. It is empty for the root.
pub fn base_path() -> String {
    variable_or("BASE_PATH", "")
        .trim_end_matches('/')
        .to_owned()
}

/// The address to listen on.
pub fn site_address() -> String {
    variable_or("SITE_ADDR", "127.0.0.1:8080")
}

fn variable_or(name: &str, default: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| default.to_owned())
}
