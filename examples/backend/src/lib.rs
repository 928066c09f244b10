//! What the two servers of this example have in common: their values, and where they run.

use std::path::PathBuf;

use milieu_server::prelude::*;
use milieu_server::{Error, ServePage, json};
use shop::{Secrets, Shop};

/// Where the stream is served. The app gets this as one of its values, relative to its base.
pub const STREAM_PATH: &str = "/config/stream";

/// The TOML file at `CONFIG_FILE`, with its rules and tenants, and above it the `APP_` variables.
fn server_setup() -> ServerSetup {
    let file = TomlFile::new(variable_or("CONFIG_FILE", "config.toml"));
    let variables = Variables::prefixed("APP").secret_files();
    let sources = Setup::new()
        .configuration::<Secrets>()
        .defaults(json!({ "streamUrl": STREAM_PATH.trim_start_matches('/') }))
        .source(file.watch().required())
        .source(variables.required());
    ServerSetup::new(sources, Shop::setup())
        .public_configuration::<Shop>()
        .rules("rules", Shop::fields().flags())
        .tenants("tenants", Shop::fields().flags())
        .session_cookie()
        .comes_later(Secrets::fields().db_password())
}

/// Starts the server's environment. With the argument `check`, it only checks the settings, and gives `None`.
pub async fn start_or_check() -> Result<Option<ServerEnvironment>, Error> {
    tracing_subscriber::fmt().init();
    match std::env::args().nth(1).as_deref() {
        None => server_setup().start().await.map(Some),
        Some("check") => {
            server_setup().check().await?;
            println!("The settings have no problems.");
            Ok(None)
        }
        Some(_) => Err(Error::new("the only argument is `check`")),
    }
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
