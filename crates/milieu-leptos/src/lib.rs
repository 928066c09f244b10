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
//! Whatever reaches a browser is public, and flags are presentation, not access control.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod components;
mod context;
mod hooks;
#[cfg(feature = "hydrate")]
mod hydration;
pub mod prelude;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
mod server;

#[doc(no_inline)]
pub use milieu::serde;
pub use milieu::*;
pub use milieu_sources::{
    Cache, Credentials, Http, Inline, Ofrep, Provision, QueryString, Sse, Unleash, WebSocket,
    WebStorage, WindowGlobal, base_path, start_environment,
};
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use milieu_sources::{
    EnvironmentLayer, EnvironmentService, JsonFile, RequestEnvironment, ServerEnvironment,
    ServerSetup, Variables,
};

pub use components::*;
pub use context::{provide_environment, provide_test_environment, use_environment};
pub use hooks::*;
#[cfg(feature = "hydrate")]
pub use hydration::{hydrate, hydrate_islands, hydrate_lazy};
#[doc(inline)]
pub use milieu::__private::LeptosConfiguration as Configuration;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use server::use_private_environment;
