//! Comparing a tree with the outlines of its types, to help a person. No read depends on this.
//!
//! | file | job |
//! |---|---|
//! | `expected` | what a type expects at one path: fields, items or a single value |
//! | `fields` | every field, with its doc comment, for the inspector |
//! | `unknown` | the keys that are no field, and the fields that they may be typos of |

mod expected;
mod fields;
mod unknown;

pub(crate) use expected::{Expected, Inside};
pub use fields::FieldDescription;
pub(crate) use fields::describe_fields;
pub use unknown::UnknownKey;
pub(crate) use unknown::find_unknown_keys;
