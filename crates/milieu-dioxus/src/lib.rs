//! Runtime configuration and feature flags for Dioxus on the web: build once, deploy anywhere.
//!
//! ```no_run
//! use dioxus::prelude::*;
//! use milieu_dioxus::prelude::*;
//!
//! #[derive(Configuration, serde::Deserialize)]
//! struct Config {
//!     shop_name: String,
//!     #[milieu(default = false)]
//!     has_search: bool,
//! }
//!
//! #[component]
//! fn App() -> Element {
//!     provide_environment(Config::setup);
//!     rsx! { EnvironmentGate { fallback: rsx! { "Loading…" }, Shop {} } }
//! }
//!
//! #[component]
//! fn Shop() -> Element {
//!     let name = use_config(Config::fields().shop_name());
//!     rsx! {
//!         h1 { "{name}" }
//!         Feature { flag: Config::fields().has_search(), "Search" }
//!     }
//! }
//! ```
//!
//! | to | start at |
//! |---|---|
//! | describe the values | [`Configuration`](macro@Configuration) |
//! | say where they come from | [`ConfigurationExt::setup`], or a [`Setup`] with sources such as [`Inline`] and [`Http`] |
//! | set a source's options | [`IntoSource`] |
//! | load the values | [`provide_environment`] and [`EnvironmentGate`] |
//! | load a feature's own values | [`EnvironmentScope`] |
//! | read a field | [`use_config`], or [`config`] outside components |
//! | read by path | [`use_env_value`], or [`Environment`] outside components |
//! | use flags | [`use_flag`], [`Feature`], [`Unleash`], [`Ofrep`] |
//! | render on a server | `ServerSetup` with the feature `ssr`, and `hydrate` with the feature of that name |
//! | test | [`provide_test_configuration`], [`provide_test_environment`] |
//!
//! Whatever reaches a browser is public, and flags are presentation, not access control.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod bridge;
mod components;
mod context;
mod hooks;
pub mod prelude;
mod props;
mod rendering;

pub use milieu::*;
#[cfg(all(feature = "toml", not(target_family = "wasm")))]
pub use milieu_sources::TomlFile;
#[cfg(all(feature = "yaml", not(target_family = "wasm")))]
pub use milieu_sources::YamlFile;
pub use milieu_sources::client;
pub use milieu_sources::{
    Cache, ConfigurationExt, Credentials, Http, Impression, Inline, Ofrep, Provision, QueryString,
    Sse, Unleash, WebSocket, WebStorage, WindowGlobal, base_path, config, start_environment,
};
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use milieu_sources::{
    EnvironmentLayer, EnvironmentService, JsonFile, KeyFolder, RequestEnvironment,
    ServerEnvironment, ServerSetup, Variables, request_host,
};
#[doc(no_inline)]
pub use serde;

pub use components::*;
pub use context::{
    provide_environment, provide_test_configuration, provide_test_environment, use_environment,
};
pub use hooks::*;
#[doc(inline)]
pub use milieu::__private::DioxusConfiguration as Configuration;
pub use props::{PathProp, SetupProp};
#[cfg(feature = "hydrate")]
pub use rendering::hydration::hydrate;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use rendering::server::private_environment;
