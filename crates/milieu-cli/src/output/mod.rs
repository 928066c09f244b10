//! The output of `inject` and `write`. The `publish` module builds the content with [`page`] and
//! [`slots`] or with [`script`], stores it with [`files`], and starts the next command with
//! [`process`].

mod compression;
pub mod files;
mod outline;
pub mod page;
pub mod process;
pub mod script;
pub mod slots;
