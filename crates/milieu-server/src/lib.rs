//! Serves a client-rendered app's configuration from its own back end, on Axum or Actix.
//!
//! One [`ServerEnvironment`] gives three things to route to. Each holds only what is declared
//! public.
//!
//! | | |
//! |---|---|
//! | [`page`](ServeExt::page) | the built `index.html`, with the present values in it |
//! | [`json`](ServeExt::json) | the same values as `config.json` |
//! | [`stream`](ServeExt::stream) | each change, for the app's `Sse` source |
//!
//! ```no_run
//! use milieu_server::prelude::*;
//!
//! #[derive(Configuration, serde::Deserialize)]
//! struct Config {
//!     api_url: String,
//! }
//!
//! # #[cfg(feature = "axum")]
//! # async fn start() -> Result<(), milieu_server::Error> {
//! let sources = Setup::new().source(Variables::prefixed("APP").required());
//! let server = ServerSetup::new(sources, Config::setup()).public_configuration::<Config>();
//! let environment = server.start().await?;
//!
//! let router: axum::Router = axum::Router::new()
//!     .route_service("/config.json", environment.json())
//!     .fallback_service(environment.page("dist/index.html")?);
//! # Ok(())
//! # }
//! ```
//!
//! Turn on the feature `axum` or `actix`. This crate re-exports all of `milieu`, and the sources
//! that work on a server.

#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    not(any(feature = "axum", feature = "actix")),
    allow(dead_code, reason = "without a framework, nothing asks for a reply")
)]

mod page_file;
mod reply;

mod frame;

mod json;
mod page;
mod stream;

mod serve;
mod shutdown;

#[cfg(feature = "actix")]
mod for_actix;
#[cfg(feature = "axum")]
mod for_axum;

pub mod prelude;

pub use milieu::*;
#[cfg(feature = "toml")]
pub use milieu_sources::TomlFile;
#[cfg(feature = "yaml")]
pub use milieu_sources::YamlFile;
pub use milieu_sources::{
    ConfigurationExt, EnvironmentLayer, EnvironmentService, Http, Impression, Inline, JsonFile,
    KeyFolder, Ofrep, RequestEnvironment, ServerEnvironment, ServerSetup, Sse, TabValues, Unleash,
    Variables, WebSocket, client, config, request_host,
};

pub use json::ServeJson;
#[doc(inline)]
pub use milieu::__private::ServerConfiguration as Configuration;
pub use page::ServePage;
pub use serve::ServeExt;
pub use shutdown::shutdown_signal;
pub use stream::ServeStream;
