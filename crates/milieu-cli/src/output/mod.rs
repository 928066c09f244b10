//! The output of `inject` and `write`. The `publish` module builds the content, a script's with
//! [`script`], stores it with [`files`], and starts the next command with [`process`].

mod compression;
pub mod files;
pub mod process;
pub mod script;
