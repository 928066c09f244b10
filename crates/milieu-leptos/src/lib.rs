//! Runtime configuration and feature flags for Leptos: build once, deploy anywhere.
//!
//! ```no_run
//! use leptos::prelude::*;
//! use milieu_leptos::prelude::*;
//!
//! #[component]
//! fn App() -> impl IntoView {
//!     provide_environment(
//!         Setup::new()
//!             .defaults(json!({ "theme": "light" }))
//!             .source(Inline::new().or(Http::new("config.json")).required()),
//!     );
//!     view! { <EnvironmentGate fallback=|| "Loading…"><Shop/></EnvironmentGate> }
//! }
//!
//! #[component]
//! fn Shop() -> impl IntoView {
//!     let name = use_env_value::<String>("shopName");
//!     view! { <h1>{name}</h1> <Feature flag="flags.betaSearch">"Search"</Feature> }
//! }
//! ```
//!
//! | to | start at |
//! |---|---|
//! | say where values come from | [`Setup`], and a source such as [`Inline`] or [`Http`] |
//! | set a source's options | [`IntoSource`] |
//! | load the values | [`provide_environment`] and [`EnvironmentGate`] |
//! | load a feature's own values | [`EnvironmentScope`] |
//! | read values | [`use_env_value`], or [`Environment`] outside components |
//! | check values against a struct | [`Configuration`](macro@Configuration) |
//! | use flags | [`use_flag`], [`Feature`], [`Unleash`], [`Ofrep`] |
//! | test | [`provide_test_environment`] |
//!
//! Whatever reaches a browser is public, and flags are presentation, not access control.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod bridge;
mod components;
mod context;
mod hooks;
pub mod prelude;
mod rendering;
mod sync;

pub use milieu::*;
pub use milieu_sources::client;
pub use milieu_sources::{
    Cache, Credentials, Http, Impression, Inline, Ofrep, Provision, QueryString, Sse, Unleash,
    WebSocket, WebStorage, WindowGlobal, base_path, start_environment,
};
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use milieu_sources::{
    EnvironmentLayer, EnvironmentService, JsonFile, RequestEnvironment, ServerEnvironment,
    ServerSetup, Variables, request_host,
};
#[doc(no_inline)]
pub use serde;

pub use components::*;
pub use context::{provide_environment, provide_test_environment, use_environment};
pub use hooks::*;
#[doc(inline)]
pub use milieu::__private::LeptosConfiguration as Configuration;
#[cfg(feature = "hydrate")]
pub use rendering::hydration::{hydrate, hydrate_islands, hydrate_lazy};
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use rendering::server::use_private_environment;
