//! Starting loads on this platform, for a framework's provider, scope and hydration.
//!
//! An app does not need this module. Use it with [`milieu::adapter`] to write an adapter for
//! another framework. A provider component then comes down to this:
//!
//! ```
//! use milieu::{Environment, Setup, json};
//! use milieu_sources::adapter::ProvidedEnvironment;
//! # fn put_in_context(_: Environment) {}
//! # fn keep_until_unmount(_: ProvidedEnvironment) {}
//!
//! let setup = Setup::new().source(json!({ "theme": "dark" }));
//! let provided = ProvidedEnvironment::new(setup.into());
//! put_in_context(provided.environment().clone());
//! keep_until_unmount(provided);
//! ```

mod hydrate;
mod provide;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
mod request_task;
mod scope;
mod start;

pub use hydrate::{spawn_on_page, start_from_page};
pub use provide::{ProvidedEnvironment, Provision};
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub use request_task::on_request_resume;
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub(crate) use request_task::run_request;
pub use scope::ScopeLoad;
#[cfg(all(feature = "files", not(target_family = "wasm")))]
pub(crate) use start::load_at_once;
pub(crate) use start::typed_test_environment;
pub use start::{focus_error_view, start_environment, start_shared, test_environment};

pub use crate::deployment::BUILD_ID_NAME;
pub use crate::page::INLINE_BLOCK_ID;
