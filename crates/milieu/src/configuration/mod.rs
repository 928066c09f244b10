//! A typed configuration in an environment: its keys, its layer of defaults, and its validation.
//!
//! The rules of each kind of type are in [`typed`](crate::typed), which knows no environment.
//!
//! | file | job |
//! |---|---|
//! | `key`, `field`, `presence` | the path of one field; the same with its declared type |
//! | `defaults_layer` | the layer of defaults, which also prepares each merge |
//! | `validation` | every field and its check, as a rule of the store |
//! | `published` | reading a struct that a server publishes, beside private keys |
//! | `advice` | warnings of typos, and remarks in errors |

mod advice;
mod defaults_layer;
mod field;
mod key;
pub mod presence;
mod published;
mod validation;

use serde::de::DeserializeOwned;

pub(crate) use advice::{typo_warning, warn_about_typos, with_advice, with_typo};
pub(crate) use defaults_layer::defaults_layer;
pub use field::Field;
pub(crate) use field::key_of_field;
pub use key::{Key, KeyParent, key_of_whole};
pub(crate) use key::{configuration_of, document_for};
pub(crate) use validation::TypedCheck;

use crate::path::Path;
use crate::typed::for_derive::Type;
use crate::typed::{Declaration, Described, PartsFn};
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
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not derive `Configuration`",
    note = "add `#[derive(Configuration, serde::Deserialize)]` to `{Self}`, and to each section inside it"
)]
pub trait Configuration: DeserializeOwned + 'static {
    /// The whole value as a [`Field`]. That of a struct has a method for each of its fields.
    fn fields() -> Field<Self> {
        field::field_of_key(key_of_whole())
    }

    /// The key of the whole value. That of a struct has a method for the key of each field.
    ///
    /// Prefer [`fields`](Self::fields), which goes wherever a key does, and also to `use_config` and `config`.
    fn keys() -> Key<Self> {
        key_of_whole()
    }

    /// The path of every field, those of nested structs one by one.
    fn paths() -> Vec<Path> {
        let declaration = Self::declaration();
        let mut paths = Vec::new();
        declaration
            .outline()
            .collect_paths(declaration.path(), &mut paths);
        paths
    }

    /// A JSON Schema (draft 2020-12) with the types, defaults and doc comments. Not in browser builds.
    #[cfg(not(target_family = "wasm"))]
    fn schema() -> serde_json::Value {
        crate::typed::schema::document(Self::declaration())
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
    fn declaration() -> &'static Declaration;

    #[doc(hidden)]
    const __TYPE: Type;

    #[doc(hidden)]
    const __PARTS_TO_WRITE: Option<PartsFn>;
}

impl<T: Configuration> Described for T {
    const TYPE: Type = T::__TYPE;
}
