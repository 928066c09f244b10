//! The sources that read environment variables and files, on native targets only.
//!
//! A server adds [`Variables`] and [`JsonFile`] to its setup. The `milieu` command builds its
//! inputs from the parts that those two are made of, which are the other exports here.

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
