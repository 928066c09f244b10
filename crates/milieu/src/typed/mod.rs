//! Reading, merging and taking apart the types that the derive describes. This knows no environment.
//!
//! The derive writes no logic. For each type it picks static objects of the type's *kind*: scalar,
//! struct, list and so on. How a kind is read, merged and written is in its file in `kinds`, and an app
//! links only the kinds that it has.
//! A value is a `Box<dyn Any>`, so one copy of a kind's code serves every type.
//!
//! | file | job |
//! |---|---|
//! | `tables` | the three traits that each kind implements, and who links which |
//! | `kinds` | the rules of each kind |
//! | `reading`, `merging`, `parts` | what the kinds share, for each of the three traits |
//! | `defaults`, `check` | a field's default; the app's checks |
//! | `ask`, `proof` | how the derive learns which traits a type has, and whether serde derived one |
//! | `outline` | a type as plain data |
//! | `schema`, `survey`, `declared` | the JSON Schema; fields and unknown keys; what a server publishes. These read only the outline. |

#![allow(
    clippy::exhaustive_enums,
    missing_debug_implementations,
    missing_docs,
    private_interfaces,
    reason = "only the derive names what is public here"
)]

mod ask;
mod check;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod declared;
mod defaults;
pub mod for_derive;
mod kinds;
mod merging;
mod outline;
mod parts;
mod proof;
mod reading;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod schema;
pub(crate) mod survey;
mod tables;

pub(crate) use defaults::{DefaultsWalk, FieldPath};
pub(crate) use kinds::structure::Role;
pub(crate) use merging::{Aligner, Pair};
pub use outline::Declaration;
pub(crate) use outline::Outline;
pub(crate) use parts::{NoTree, Purpose};
pub(crate) use reading::{Cursor, Outcome, Reading};
pub use tables::{Boxed, Described, MergeFn, PartsFn};
