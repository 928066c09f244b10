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
//! | `fallback`, `kept`, `picture` | defaults as Rust values; their results so far; Rust values as trees |
//! | `shape`, `align` | the layer of defaults, and the merge by type |
//! | `reading`, `key`, `validation` | reading field by field; one field; every field and its check |
//! | `schema` | the JSON Schema |

mod align;
#[doc(hidden)]
pub mod ask;
#[doc(hidden)]
pub mod description;
mod fallback;
mod kept;
mod key;
mod layout;
mod members;
mod parts;
mod picture;
mod reading;
#[cfg(not(target_family = "wasm"))]
mod schema;
mod shape;
mod validation;

use serde::de::DeserializeOwned;

pub(crate) use key::document_for;
pub use key::{Key, KeyParent};
pub(crate) use shape::defaults_layer;
pub(crate) use validation::TypedCheck;

use crate::path::Path;
use description::{Derived, Holds, Role, Type};

/// A type that describes the environment, or a part of it. Derive it; do not implement it.
///
/// The derive gives a typed [`Key`] for every field, and lets
/// [`Setup::configuration`](crate::Setup::configuration) take its defaults and validate against it.
///
/// ```
/// use milieu::{Configuration, Environment, json};
///
/// #[derive(Configuration, serde::Deserialize)]
/// struct Shop {
///     #[serde(alias = "per_page")]
///     page_size: u32,
/// }
///
/// let environment = Environment::from_values(json!({ "per_page": "24" }))?;
/// assert_eq!(environment.require(Shop::keys().page_size())?, 24);
/// # Ok::<(), milieu::Error>(())
/// ```
pub trait Configuration: DeserializeOwned + 'static {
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
