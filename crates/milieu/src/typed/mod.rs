//! Typed configuration: what the derive describes, and all that follows from the description.
//!
//! The derive writes no logic. It gives a *description* of a type, in which each value is a
//! `Box<dyn Any>`. One copy of the code here then serves every type of an app. A type that does not
//! derive `Configuration` is *plain*: only serde knows its inside.
//!
//! | file | job |
//! |---|---|
//! | `description`, `ask`, `parts` | the description; how the derive fills it in; values in pieces |
//! | `members`, `layout` | which member a field takes; what a plain type is, found by asking it |
//! | `fallback`, `literal`, `kept` | defaults as Rust values; those that are read first; their results so far |
//! | `picture` | Rust values as trees |
//! | `shape`, `align` | the layer of defaults, and the merge by type |
//! | `reading`, `validation` | reading field by field; every field and its check |
//! | `key`, `field`, `presence` | the path of one field; the same with its declared type |
//! | `survey` | the fields that a type has, and the keys of a tree that are none of them |
//! | `schema` | the JSON Schema |

mod align;
#[doc(hidden)]
pub mod ask;
#[doc(hidden)]
pub mod description;
mod fallback;
mod field;
mod kept;
mod key;
mod layout;
mod literal;
mod members;
mod parts;
mod picture;
pub mod presence;
mod reading;
#[cfg(not(target_family = "wasm"))]
mod schema;
mod shape;
pub(crate) mod survey;
mod validation;

use serde::de::DeserializeOwned;

pub use field::Field;
pub(crate) use field::key_of_field;
pub use key::{Key, KeyParent};
pub(crate) use key::{configuration_of, document_for};
pub(crate) use shape::defaults_layer;
pub(crate) use validation::TypedCheck;

use crate::path::Path;
use description::{Derived, Holds, Role, Type};
use presence::Presence;

/// A type that describes the environment, or a part of it. Derive it; do not implement it.
///
/// The derive gives a typed path for every field, and lets
/// [`Setup::configuration`](crate::Setup::configuration) take its defaults and validate against it.
///
/// ```
/// use milieu::{Configuration, Environment, json};
///
/// #[derive(Configuration, serde::Deserialize)]
/// struct Shop {
///     shop_name: String,
///     #[milieu(default = 12)]
///     page_size: u32,
/// }
///
/// let environment = Environment::from_values(json!({ "shopName": "Fern" }))?;
/// assert_eq!(environment.require(Shop::fields().shop_name())?, "Fern");
/// assert_eq!(environment.require(Shop::fields().page_size())?, 12);
/// # Ok::<(), milieu::Error>(())
/// ```
pub trait Configuration: DeserializeOwned + 'static {
    /// The whole value as a [`Field`]. That of a struct has a method for each of its fields.
    fn fields() -> Field<Self> {
        field::field_of_key(key::of_whole())
    }

    /// The key of the whole value. That of a struct has a method for the key of each field.
    fn keys() -> Key<Self> {
        key::of_whole()
    }

    /// The path of every field, those of nested structs one by one.
    fn paths() -> Vec<Path> {
        let description = Self::description();
        let mut paths = Vec::new();
        collect_paths(Type::Derived(description), description.path(), &mut paths);
        paths
    }

    /// A JSON Schema (draft 2020-12) with the types, defaults and doc comments. Not in browser builds.
    #[cfg(not(target_family = "wasm"))]
    fn schema() -> serde_json::Value {
        schema::document(Self::description())
    }

    #[doc(hidden)]
    type Keys: Send + Sync + 'static;

    #[doc(hidden)]
    fn keys_below(parent: KeyParent) -> Self::Keys;

    #[doc(hidden)]
    type Fields<P: Presence>: Send + Sync + 'static;

    #[doc(hidden)]
    fn fields_below<P: Presence>(parent: KeyParent) -> Self::Fields<P>;

    #[doc(hidden)]
    fn description() -> &'static Derived;
}

fn collect_paths(ty: Type, path: Path, paths: &mut Vec<Path>) {
    match ty {
        Type::Container(container) if matches!(container.holds, Holds::Option) => {
            collect_paths((container.inner)(), path, paths);
        }
        Type::Derived(derived) if derived.has_named_fields() => {
            for field in derived.variants[0].fields {
                match field.role {
                    Role::Named => collect_paths((field.ty)(), path.child(field.name), paths),
                    Role::Flattened => collect_paths((field.ty)(), path.clone(), paths),
                    Role::Content | Role::Skipped => {}
                }
            }
        }
        _ => paths.push(path),
    }
}
