//! Milieu's sources, and all else that touches the outside: timers, the log and the executor.
//!
//! An app depends on its adapter, such as `milieu-leptos`, which re-exports the sources. The
//! browser's sources exist on every target, so that one `Setup` compiles for browser and server.
//! A source that needs a browser fails anywhere else, and says so.
//!
//! To write a source of your own on the network, use [`client`], as the built-in ones do. To bring
//! Milieu to another framework, start at [`adapter`].

#![cfg_attr(docsrs, feature(doc_cfg))]

// The modules are layers, lowest first. The blank lines keep rustfmt from sorting them.

mod sync;

mod platform;

mod current;

pub mod client;

mod deployment;
mod request_options;

#[cfg(all(feature = "files", not(target_family = "wasm")))]
pub mod files;
mod flags;
mod http;
mod page;
mod streams;

#[cfg(all(feature = "html", not(target_family = "wasm")))]
pub mod html;

#[cfg(feature = "inspector")]
pub mod inspector;

pub mod adapter;

mod load_once;

mod configuration;

#[cfg(all(feature = "server", not(target_family = "wasm")))]
mod server;

pub use adapter::{Provision, start_environment};
pub use configuration::ConfigurationExt;
pub use current::config;
#[cfg(all(feature = "toml", not(target_family = "wasm")))]
pub use files::TomlFile;
#[cfg(all(feature = "yaml", not(target_family = "wasm")))]
pub use files::YamlFile;
#[cfg(all(feature = "files", not(target_family = "wasm")))]
pub use files::{JsonFile, KeyFolder, Variables};
pub use flags::{Impression, Ofrep, Unleash};
pub use http::Http;
pub use page::{Cache, Inline, QueryString, WebStorage, WindowGlobal};
pub use platform::{Credentials, base_path};
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub use server::{
    EnvironmentLayer, EnvironmentService, RequestEnvironment, ServerEnvironment, ServerSetup,
    TabValues, request_host,
};
pub use streams::{Sse, WebSocket};
