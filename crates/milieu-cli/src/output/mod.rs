//! What `inject` and `write` make, and how it gets onto the disk.

pub mod files;
pub mod page;
pub mod process;
pub mod script;
