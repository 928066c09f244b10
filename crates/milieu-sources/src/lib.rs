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
mod start;
mod storage;

pub use global::WindowGlobal;
pub use http::{Credentials, Http};
pub use inline::Inline;
pub use platform::base_path;
pub use start::{Provision, start_environment};
pub use storage::WebStorage;

/// For the adapters. It can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::platform::spawn;
    pub use crate::start::{provide, start_in, start_shared, test_environment};
}
