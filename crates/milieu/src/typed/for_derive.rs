//! All that the derive's code names.

pub use super::ask::*;
pub use super::check::{Check, verdict};
pub use super::defaults::{DefaultFunction, Literal, ParsedLiteral};
pub use super::kinds::by_serde::{BySerde, BySerdeParts};
pub use super::kinds::enumeration::{Enum, EnumMerge, EnumParts, Style, Tagging, Variant};
pub use super::kinds::plain::{Abilities, Plain, PlainParts, SerializeFn, Unread};
pub use super::kinds::shared_object::{SharedObject, SharedObjectMerge};
pub use super::kinds::structure::{Field, Role, Struct, StructMerge, StructParts};
pub use super::kinds::transparent::Transparent;
pub use super::kinds::wrapper::{Newtype, NewtypeMerge};
pub use super::outline::{Declaration, Note};
pub use super::parts::Disassembly;
pub use super::proof::has_derived_deserialize;
pub use super::tables::*;
