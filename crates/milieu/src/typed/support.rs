//! What the derive's code is written against. None of it is for people to use.

use std::collections::{BTreeMap, HashMap};
use std::marker::PhantomData;

use serde::Serialize;
use serde_json::Value;

use super::Configuration;
use crate::deserialize::Parse;
use crate::path::Path;

/// A struct, as the derive sees it.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// The segments of `#[milieu(at = "…")]`.
    pub at: &'static [&'static str],
    pub fields: &'static [Field],
    /// Reads the whole struct and runs its own check.
    pub parse: Parse<()>,
}

impl Description {
    pub fn path(&self) -> Path {
        self.at
            .iter()
            .fold(Path::root(), |path, segment| path.child(segment))
    }
}

/// A field, as the derive sees it.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// `None` if it is flattened.
    pub name: Option<&'static str>,
    pub is_required: bool,
    /// Gives `None` for a default that cannot be serialized.
    pub default: Option<fn() -> Option<Value>>,
    /// Reads the field and runs its check.
    pub parse: Parse<()>,
    pub nesting: fn() -> Option<Nesting>,
}

impl Field {
    /// The description of the field's type, if that is a configuration or an option of one.
    pub(super) fn section(&self) -> Option<Description> {
        let nesting = (self.nesting)().filter(|nesting| nesting.collections == 0)?;
        Some((nesting.describe)())
    }

    pub fn path_in(&self, parent: &Path) -> Path {
        self.name
            .map_or_else(|| parent.clone(), |name| parent.child(name))
    }
}

/// How a field's type holds another configuration.
#[derive(Clone, Copy, Debug)]
pub struct Nesting {
    pub describe: fn() -> Description,
    /// How many lists and maps lie around it.
    pub collections: u8,
    pub is_optional: bool,
}

/// A configuration, or an option, list or map of them.
pub trait Section {
    fn nesting() -> Nesting;

    fn to_value(&self) -> Option<Value> {
        None
    }

    #[cfg(not(target_family = "wasm"))]
    fn schema(open: &mut super::schema::Open) -> Value;
}

impl<T: Configuration> Section for T {
    fn nesting() -> Nesting {
        Nesting {
            describe: T::describe,
            collections: 0,
            is_optional: false,
        }
    }

    fn to_value(&self) -> Option<Value> {
        Some(self.values())
    }

    #[cfg(not(target_family = "wasm"))]
    fn schema(open: &mut super::schema::Open) -> Value {
        super::schema::of_struct::<T>(open)
    }
}

impl<T: Section> Section for Option<T> {
    fn nesting() -> Nesting {
        Nesting {
            is_optional: true,
            ..T::nesting()
        }
    }

    fn to_value(&self) -> Option<Value> {
        self.as_ref()?.to_value()
    }

    #[cfg(not(target_family = "wasm"))]
    fn schema(open: &mut super::schema::Open) -> Value {
        super::schema::nullable(T::schema(open))
    }
}

macro_rules! collection {
    ($([$($generics:tt)*] $type:ty => $kind:literal $member:literal),+) => {$(
        impl<T: Section, $($generics)*> Section for $type {
            fn nesting() -> Nesting {
                Nesting { collections: T::nesting().collections + 1, is_optional: false, ..T::nesting() }
            }

            #[cfg(not(target_family = "wasm"))]
            fn schema(open: &mut super::schema::Open) -> Value {
                serde_json::json!({ "type": $kind, $member: T::schema(open) })
            }
        }
    )+};
}

collection!(
    [] Vec<T> => "array" "items",
    [K] BTreeMap<K, T> => "object" "additionalProperties",
    [K, S] HashMap<K, T, S> => "object" "additionalProperties"
);

/// Asks which traits a field's type has, which a derive cannot see.
///
/// A call on `&Ask<T>` takes the method of `Ask<T>` if `T` meets its bounds, and otherwise that
/// of `&Ask<T>`.
#[derive(Debug)]
pub struct Ask<T>(pub PhantomData<T>);

pub trait IsSection<T> {
    fn nesting(&self) -> Option<Nesting>;
    fn section_value(&self, value: &T) -> Option<Value>;
    #[cfg(not(target_family = "wasm"))]
    fn schema(&self, open: &mut super::schema::Open) -> Option<Value>;
}

impl<T: Section> IsSection<T> for Ask<T> {
    fn nesting(&self) -> Option<Nesting> {
        Some(T::nesting())
    }

    fn section_value(&self, value: &T) -> Option<Value> {
        value.to_value()
    }

    #[cfg(not(target_family = "wasm"))]
    fn schema(&self, open: &mut super::schema::Open) -> Option<Value> {
        Some(T::schema(open))
    }
}

pub trait IsPlain<T> {
    fn nesting(&self) -> Option<Nesting> {
        None
    }

    fn section_value(&self, _value: &T) -> Option<Value> {
        None
    }

    #[cfg(not(target_family = "wasm"))]
    fn schema(&self, _open: &mut super::schema::Open) -> Option<Value> {
        None
    }
}

impl<T> IsPlain<T> for &Ask<T> {}

pub trait Serializes<T> {
    fn serialized(&self, value: &T) -> Option<Value>;
}

impl<T: Serialize> Serializes<T> for Ask<T> {
    fn serialized(&self, value: &T) -> Option<Value> {
        serde_json::to_value(value).ok()
    }
}

pub trait DoesNotSerialize<T> {
    fn serialized(&self, _value: &T) -> Option<Value> {
        None
    }
}

impl<T> DoesNotSerialize<T> for &Ask<T> {}

/// Collects the values of a struct's fields.
#[derive(Debug, Default)]
pub struct Values(serde_json::Map<String, Value>);

impl Values {
    /// A field with no name is flattened. `null` is left out, since it means "not set".
    pub fn add(&mut self, name: Option<&str>, value: Option<Value>) {
        match (name, value) {
            (_, None | Some(Value::Null)) => {}
            (Some(name), Some(value)) => _ = self.0.insert(name.into(), value),
            (None, Some(Value::Object(members))) => self.0.extend(members),
            (None, Some(_)) => {}
        }
    }

    pub fn finish(self) -> Value {
        Value::Object(self.0)
    }
}
