//! TOML, YAML, a folder of keys, and a Rust value as sources.

#![allow(clippy::unwrap_used)]

mod as_people_write;
mod costs;
mod folder;
mod serialized;
mod toml;
mod watching;
mod yaml;

use milieu::{Environment, IntoSource, Setup};

/// The environment that one required source gives, or the message of its failure.
fn load(source: impl IntoSource) -> Result<Environment, String> {
    let environment = Environment::new();
    let setup = Setup::new().source(source.required());
    drop(environment.load(setup).unwrap());
    match environment.status().error() {
        Some(error) => Err(error.to_string()),
        None => Ok(environment),
    }
}
