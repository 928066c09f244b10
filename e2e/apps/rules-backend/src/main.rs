//! Answers every path with the flags that the rules in `CONFIG_FILE` give the user in the query.

use std::env::var;

use axum::Router;
use milieu_server::prelude::*;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sources = Setup::new().source(TomlFile::new(var("CONFIG_FILE")?).required());
    let environment = ServerSetup::new(sources, Setup::new())
        .public("flags")
        .rules("rules", "flags")
        .flag_context(|request| FlagContext::user(request.uri.query().unwrap_or_default()))
        .start()
        .await?;
    let router = Router::new()
        .fallback_service(environment.json())
        .layer(environment.layer());
    let listener = tokio::net::TcpListener::bind(var("SITE_ADDR")?).await?;
    Ok(axum::serve(listener, router).await?)
}
