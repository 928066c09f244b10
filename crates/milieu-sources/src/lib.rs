//! Milieu's sources, and all else that touches the outside: timers, the log and the executor.
//!
//! An app depends on its adapter, such as `milieu-leptos`, which re-exports the sources. The
//! browser's sources exist on every target, so that one `Setup` compiles for browser and server.
//! One that needs a browser fails anywhere else, and says so.

#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(all(feature = "files", not(target_family = "wasm")))]
mod files;
mod flags;
#[cfg(feature = "inspector")]
#[doc(hidden)]
pub mod inspector;
mod network;
mod page;
mod platform;
mod rendering;
mod start;
mod streams;

#[cfg(all(feature = "files", not(target_family = "wasm")))]
pub use files::{JsonFile, Variables};
pub use flags::{Ofrep, Unleash};
pub use network::{Credentials, Http};
pub use page::{Cache, Inline, QueryString, WebStorage, WindowGlobal};
pub use platform::base_path;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub use rendering::{
    EnvironmentLayer, EnvironmentService, RequestEnvironment, ServerEnvironment, ServerSetup,
};
pub use start::{Provision, start_environment};
pub use streams::{Sse, WebSocket};

/// For the adapters and the command line. It can change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(all(feature = "files", not(target_family = "wasm")))]
    pub use crate::files::{Assignment, Prefix, VariableSet, combine, read_file, read_limited};
    pub use crate::page::INLINE_ID;
    pub use crate::platform::spawn_on_page;
    pub use crate::rendering::start_from_page;
    pub use crate::start::{Provided, provide, provide_rendered, start_shared, test_environment};
}
