//! The kinds of type. Each file has all the rules of one: how it is read, merged and taken apart.
//!
//! | file | types |
//! |---|---|
//! | `scalar` | numbers, `bool`, `char` and `String` |
//! | `structure` | a struct whose fields can each be looked up by their name alone |
//! | `shared_object` | any other struct: one with `flatten`, aliases, twins or `deny_unknown_fields` |
//! | `wrapper` | `Option`, `Box`, `Rc`, `Arc` and a newtype |
//! | `transparent` | a newtype with `#[serde(transparent)]` |
//! | `list`, `map` | arrays, lists and sets; maps |
//! | `enumeration` | a tagged enum |
//! | `plain` | a type that does not derive `Configuration`, so that only serde knows its inside |
//! | `by_serde` | a type whose parts are known, but that serde must build |

pub(super) mod by_serde;
pub(super) mod enumeration;
pub(super) mod list;
pub(super) mod map;
pub(super) mod plain;
pub(super) mod scalar;
pub(super) mod shared_object;
pub(super) mod structure;
pub(super) mod transparent;
pub(super) mod wrapper;
