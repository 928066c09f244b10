//! Milieu's sources, and all else that touches the outside: timers, the log and the executor.
//!
//! An app depends on its adapter, such as `milieu-leptos`, which re-exports the sources. Every
//! source exists on every target, so that one `Setup` compiles for browser and server. One that
//! needs a browser fails anywhere else, and says so.

mod global;
mod http;
mod inline;
#[cfg(feature = "inspector")]
#[doc(hidden)]
pub mod inspector;
mod platform;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
mod server;
mod start;
mod storage;

pub use global::WindowGlobal;
pub use http::{Credentials, Http};
pub use inline::Inline;
pub use platform::base_path;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub use server::{JsonFile, Variables};
pub use start::{Provision, start_environment};
pub use storage::WebStorage;

/// For the adapters and the command line. It can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::platform::spawn;
    #[cfg(all(feature = "server", not(target_family = "wasm")))]
    pub use crate::server::{Assignment, Prefix, VariableSet, combine, read_file, read_limited};
    pub use crate::start::{provide, start_in, start_shared, test_environment};
}
