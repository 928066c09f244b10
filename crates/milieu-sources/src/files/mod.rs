//! The sources that read environment variables and files, on native targets only.
//!
//! A server adds sources such as [`Variables`] and [`JsonFile`] to its setup. The `milieu` command builds its
//! inputs from the parts that those are made of, which are the other items here. Use them in a
//! tool of your own that must read environment variables exactly as Milieu does.
//!
//! ```
//! use milieu::json;
//! use milieu_sources::files::{Assignment, Prefix, VariableSet, combine};
//!
//! let mut variables = VariableSet::default();
//! variables.add([("APP_API__BASE_URL", "/api"), ("HOME", "/home/ann")]);
//!
//! let prefix = Prefix::new("APP")?;
//! let mut assignments = Vec::new();
//! for variable in variables.starting_with(&prefix) {
//!     let (name, value) = variable?;
//!     assignments.push(Assignment::new(name, prefix.path(name)?, json!(value).into()));
//! }
//!
//! let mut problems = Vec::new();
//! let values = combine(assignments, &mut problems);
//! assert_eq!(values.to_value(), json!({ "api": { "baseUrl": "/api" } }));
//! # Ok::<(), milieu::Error>(())
//! ```

mod dotenv;
mod doubts;
mod file;
mod file_sources;
mod folder;
mod folder_walk;
mod formats;
mod known_keys;
mod names;
mod on_disk;
mod secrets;
mod service_links;
mod slips;
mod variable_set;
mod variables;

pub use file::{read_file, read_limited};
pub use file_sources::JsonFile;
#[cfg(feature = "toml")]
pub use file_sources::TomlFile;
#[cfg(feature = "yaml")]
pub use file_sources::YamlFile;
pub use folder::KeyFolder;
pub use formats::Format;
#[cfg(feature = "toml")]
pub use formats::toml::parse_toml;
#[cfg(feature = "yaml")]
pub use formats::yaml::parse_yaml;
pub use known_keys::KnownKeys;
pub use names::{Assignment, Prefix, combine};
pub use secrets::{SecretSign, find_secrets};
pub use variable_set::VariableSet;
pub use variables::Variables;
