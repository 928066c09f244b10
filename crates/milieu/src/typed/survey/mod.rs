//! Comparing a tree with the types that describe it, to help a person. No read depends on this.
//!
//! | file | job |
//! |---|---|
//! | `spot` | what a type has at one place: fields, items or a single value |
//! | `fields` | every field, with its doc comment, for the inspector |
//! | `unknown` | the keys that are no field, and the fields that they may be typos of |
//! | `advice` | the warnings and the remarks in errors that follow from those |

mod advice;
mod fields;
mod spot;
mod unknown;

pub(crate) use advice::{warn_about_typos, with_advice};
pub use fields::FieldDescription;
pub(crate) use fields::describe_fields;
pub use unknown::UnknownKey;
pub(crate) use unknown::find_unknown_keys;
