//! Loading: the setup, the loader that runs it, and the ways to follow and steer it.

mod begin;
mod event;
mod gate;
mod handle;
mod loader;
mod setup;
mod sink;
mod status;
mod validate;

#[cfg(not(target_family = "wasm"))]
pub(crate) use begin::begin;
pub use event::LoadEvent;
pub use handle::LoaderHandle;
pub(crate) use handle::{Command, Control};
pub use loader::Loader;
pub use setup::Setup;
pub(crate) use sink::Sink;
pub(crate) use status::{LoadRecord, Progress};
pub use status::{LoadStatus, SourceState, SourceStatus};
pub(crate) use validate::Validate;
