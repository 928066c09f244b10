//! The formats of files, each read into a document.
//!
//! No parser goes through serde, which would lose the line of each value and the digits of each
//! number. No error quotes a value, since the file may hold secrets.

#[cfg(any(feature = "toml", feature = "yaml"))]
mod lines;
#[cfg(feature = "toml")]
pub mod toml;
#[cfg(feature = "yaml")]
pub mod yaml;

use milieu::{Document, Error, SizeLimit};

/// The format of a file that holds values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// As [`Document::parse`] reads it.
    Json,
    /// As [`parse_toml`](super::parse_toml) reads it.
    #[cfg(feature = "toml")]
    Toml,
    /// As [`parse_yaml`](super::parse_yaml) reads it.
    #[cfg(feature = "yaml")]
    Yaml,
}

impl Format {
    /// The values in `bytes`, and a warning for each that is valid but looks like a slip. `name` stands in
    /// messages.
    pub fn parse(
        self,
        name: &str,
        bytes: &[u8],
        #[cfg_attr(not(feature = "yaml"), allow(unused_variables))] limit: SizeLimit,
    ) -> Result<(Document, Vec<Error>), Error> {
        match self {
            Self::Json => Ok((Document::parse(name, bytes)?, Vec::new())),
            #[cfg(feature = "toml")]
            Self::Toml => toml::read(name, bytes),
            #[cfg(feature = "yaml")]
            Self::Yaml => yaml::read(name, bytes, limit),
        }
    }
}
