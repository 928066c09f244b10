//! Server rendering, for any framework: starting either side, and handing each request its values.

#[cfg(all(feature = "server", not(target_family = "wasm")))]
mod layer;
mod page;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
mod request;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
mod server;

pub use page::start_from_page;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub use {
    layer::{EnvironmentLayer, EnvironmentService},
    request::RequestEnvironment,
    server::{ServerEnvironment, ServerSetup},
};
