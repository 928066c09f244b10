//! Any serde type reads as serde would read it, from files, layers and environment variables.

#![allow(dead_code, reason = "many fields are only there to be read into")]
#![allow(clippy::unwrap_used, clippy::ptr_arg)]

mod advice;
mod agreement;
mod attributes;
mod checks;
mod default_functions;
mod defaults;
mod fields;
mod growth;
mod hidden_types;
mod keys;
mod literals;
mod load_once;
mod map_keys;
mod own_deserialize;
mod privacy;
mod projects;
mod reports;
mod serde_paths;
mod shapes;
mod support;
mod typos;
