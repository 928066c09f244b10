//! Comparing a tree with the outlines of its types, to help a person who writes settings.
//!
//! | file | job |
//! |---|---|
//! | `blanks` | what a key with nothing after it means |
//! | `expected` | what a type expects at one path: fields, items or a single value |
//! | `fields` | every field, with its doc comment, for the inspector |
//! | `spelt` | the path that a file's name means |
//! | `unknown` | the keys that are no field, and the fields that they may be typos of |

#[cfg(not(target_family = "wasm"))]
mod blanks;
mod expected;
mod fields;
#[cfg(not(target_family = "wasm"))]
mod spelt;
mod unknown;

pub(crate) use expected::{Expected, Inside};
pub use fields::FieldDescription;
pub(crate) use fields::describe_fields;
pub use unknown::UnknownKey;
pub(crate) use unknown::find_unknown_keys;
#[cfg(not(target_family = "wasm"))]
pub(crate) use {blanks::settle_blanks, spelt::spelt_by_types};
