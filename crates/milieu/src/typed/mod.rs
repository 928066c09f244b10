//! Typed configuration: what the derive describes, and all that follows from the description.

mod key;
#[cfg(not(target_family = "wasm"))]
mod probe;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod schema;
#[doc(hidden)]
pub mod support;
mod validate;

use serde::de::DeserializeOwned;
use serde_json::Value;

pub use key::Key;

use crate::document::Document;
use crate::path::Path;
use support::{Description, Nesting};

/// A struct that describes the environment. Derive it; do not implement it.
///
/// The derive gives a typed [`Key`] for every field, and lets
/// [`Setup::configuration`](crate::Setup::configuration) take its defaults and validate against it.
pub trait Configuration: DeserializeOwned + 'static {
    /// The key of the whole struct, which has a method for the key of each field.
    fn keys() -> Key<Self> {
        Key::__new(
            Self::describe().path(),
            |reader| Self::deserialize(reader),
            || None,
            Some(<Self as support::Section>::nesting()),
        )
    }

    /// The path of every field, those of nested configurations one by one.
    fn paths() -> Vec<Path> {
        let description = Self::describe();
        let mut paths = Vec::new();
        collect_paths(&description, &description.path(), &mut paths);
        paths
    }

    /// A JSON Schema (draft 2020-12) with the types, defaults and doc comments. Not in browser builds.
    #[cfg(not(target_family = "wasm"))]
    fn schema() -> Value {
        schema::document::<Self>()
    }

    #[doc(hidden)]
    type Keys: Send + Sync + 'static;

    #[doc(hidden)]
    fn keys_at(path: Path) -> Self::Keys;

    #[doc(hidden)]
    fn describe() -> Description;

    /// The values of the fields that can be serialized.
    #[doc(hidden)]
    fn values(&self) -> Value;

    #[doc(hidden)]
    #[cfg(not(target_family = "wasm"))]
    fn outline() -> schema::Outline;
}

fn collect_paths(description: &Description, path: &Path, paths: &mut Vec<Path>) {
    for field in description.fields {
        match field.section() {
            Some(section) => collect_paths(&section, &field.path_in(path), paths),
            None => paths.push(field.path_in(path)),
        }
    }
}

impl Description {
    /// The struct's defaults, at its path.
    pub(crate) fn defaults(&self) -> Document {
        match self.default_values() {
            Some(values) => Document::from(values).placed_at(&self.path()),
            None => Document::default(),
        }
    }

    /// `None` if no field has a default.
    fn default_values(&self) -> Option<Value> {
        let mut values = support::Values::default();
        for field in self.fields {
            let value = match (field.default, (field.nesting)()) {
                (Some(default), _) => default(),
                // An optional section gets no defaults, or it would never be absent.
                (
                    None,
                    Some(Nesting {
                        describe,
                        collections: 0,
                        is_optional: false,
                    }),
                ) => describe().default_values(),
                (None, _) => None,
            };
            values.add(field.name, value);
        }
        Some(values.finish()).filter(|values| values.as_object().is_some_and(|it| !it.is_empty()))
    }
}
