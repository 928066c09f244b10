//! The sources of a server or the command line: process variables and files.

mod dotenv;
mod file;
mod names;
mod variable_set;
mod variables;
#[cfg(feature = "server")]
mod watch;

pub use file::{JsonFile, read_file, read_limited};
pub use names::{Assignment, Prefix, combine};
pub use variable_set::VariableSet;
pub use variables::Variables;
