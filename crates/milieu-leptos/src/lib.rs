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

mod components;
mod context;
mod hooks;
pub mod prelude;

pub use milieu::*;
pub use milieu_sources::{
    Credentials, Http, Inline, Provision, WebStorage, WindowGlobal, base_path, start_environment,
};

pub use components::*;
pub use context::{provide_environment, provide_test_environment, use_environment};
pub use hooks::*;
#[doc(inline)]
pub use milieu::__private::LeptosConfiguration as Configuration;
