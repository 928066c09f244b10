//! The output of `inject` and `write`. The `commands` module builds the content with [`page`] or
//! [`script`], stores it with [`files`], and starts the next command with [`process`].

pub mod files;
mod outline;
pub mod page;
pub mod process;
pub mod script;
