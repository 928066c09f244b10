//! Turning a tree into a Rust type, through serde.
//!
//! The type that is asked for decides how a value is parsed: the text `"007"` is `"007"` as a
//! `String` and 7 as a `u32`. This module knows no environment; it is handed a node, the node's
//! path for errors, and the settings.

mod access;
mod attempt;
mod complaints;
mod convert;
mod failure;
mod hidden;
mod question;
mod reader;
mod refusal;

use serde::Deserialize;
use serde::de::DeserializeOwned;

pub(crate) use attempt::{list_problems, read_key, read_member, read_node};
pub(crate) use convert::{may_be_object, to_list, to_object};
pub use failure::Failure;
pub(crate) use failure::{not_defined, one_of, unknown_member, wrong_type};
#[cfg(not(target_family = "wasm"))]
pub(crate) use question::Scalar;
pub(crate) use question::{Answer, Asked, ask};
pub use reader::Reader;
pub(crate) use refusal::refusal;

use crate::document::Document;
use crate::error::Error;
use crate::path::Path;
use crate::settings::Settings;
use crate::value::Node;

/// Makes a `T` of a value: `T::deserialize`, or the function of a `deserialize_with`.
pub type Parse<T> = fn(Reader<'_>) -> Result<T, Failure>;

/// `None` if `node` is not set, or is no boolean.
pub(crate) fn read_boolean(node: &Node, settings: &Settings) -> Option<bool> {
    let read = read_node(node, &Path::root(), settings, |reader| {
        bool::deserialize(reader)
    });
    read.ok().flatten()
}

impl Document {
    /// This document's value as a `T`, by the rules of [`Environment::get`](crate::Environment::get)
    /// and with the default words for booleans. `None` if the value counts as not set.
    ///
    /// ```
    /// # use milieu::{Document, json};
    /// assert_eq!(Document::from(json!("on")).read::<bool>()?, Some(true));
    /// assert_eq!(Document::from(json!("")).read::<u32>()?, None);
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn read<T: DeserializeOwned>(&self) -> Result<Option<T>, Error> {
        let settings = Settings::default();
        read_node(self.node()?, &Path::root(), &settings, |reader| {
            T::deserialize(reader)
        })
    }
}
