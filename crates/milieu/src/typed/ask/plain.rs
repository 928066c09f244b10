//! Describing a type that only serde can read.

use std::any::{Any, type_name};

use serde::de::{self, DeserializeOwned, Deserializer, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};
use serde_json::Value;

use super::boxed;
use crate::deserialize::Failure;
use crate::typed::description::{Abilities, Custom, Note, Plain, SerializeFn, Type};

/// The function of a field's `deserialize_with`. It is a trait because that function is generic.
pub trait Format {
    type Value: Any;

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self::Value, D::Error>;
}

pub fn plain<T: Any + DeserializeOwned>(abilities: Abilities) -> Plain {
    Plain {
        parse: |reader| T::deserialize(reader).map(boxed),
        type_name: Note::new(type_name::<T>()),
        #[cfg(not(target_family = "wasm"))]
        probe: |probe| T::deserialize(probe).map(drop),
        abilities,
        custom: None,
    }
}

/// A field with a `deserialize_with`. `ty` describes the field's type.
pub fn custom<F: Format>(abilities: Abilities, serialize: SerializeFn, ty: fn() -> Type) -> Plain {
    Plain {
        parse: |reader| F::deserialize(reader).map(boxed),
        type_name: Note::new(type_name::<F::Value>()),
        #[cfg(not(target_family = "wasm"))]
        probe: |probe| F::deserialize(probe).map(drop),
        abilities,
        custom: Some(Custom { serialize, ty }),
    }
}

/// A type that is never read by itself, such as that of a skipped field. It needs no `Deserialize`.
pub fn unread(abilities: Abilities) -> Plain {
    const REASON: &str = "this type is not read by itself";
    Plain {
        parse: |_| Err(de::Error::custom(REASON)),
        type_name: Note::new(""),
        #[cfg(not(target_family = "wasm"))]
        probe: |_| Err(de::Error::custom(REASON)),
        abilities,
        custom: None,
    }
}

/// Stands in for the `serialize` of a `with` module that has none.
pub fn cannot_serialize<T, S>(_value: &T, _serializer: S) -> Result<Value, &'static str> {
    Err("the module has no `serialize`")
}

/// Whether the `Deserialize` of `T`, whose name in serde is `name`, comes from serde's derive.
///
/// The derive's code starts by telling the deserializer that name, and handing it a visitor of a
/// type whose name is always the same. A hand-written one does not do both.
pub fn has_derived_deserialize<T: DeserializeOwned>(name: &str) -> bool {
    #[derive(Deserialize)]
    struct Model;

    let start = start_of::<T>();
    start.name == name && start.visitor == start_of::<Model>().visitor
}

fn start_of<T: DeserializeOwned>() -> Start {
    let mut start = Start::default();
    // The deserializer has no value, so the read fails once it has started.
    _ = T::deserialize(&mut start);
    start
}

/// A deserializer that only notes how a read starts.
#[derive(Default)]
struct Start {
    name: &'static str,
    /// The last segment of the path of the visitor's type.
    visitor: &'static str,
}

impl Start {
    fn note(&mut self, name: &'static str, visitor: &'static str) -> Failure {
        let last_colon = visitor.bytes().rposition(|byte| byte == b':');
        self.name = name;
        self.visitor = visitor.get(last_colon.unwrap_or(0)..).unwrap_or_default();
        de::Error::custom("")
    }
}

type Names = &'static [&'static str];

impl<'de> Deserializer<'de> for &mut Start {
    type Error = Failure;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _fields: Names,
        _visitor: V,
    ) -> Result<V::Value, Failure> {
        Err(self.note(name, type_name::<V>()))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        _variants: Names,
        _visitor: V,
    ) -> Result<V::Value, Failure> {
        Err(self.note(name, type_name::<V>()))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _visitor: V,
    ) -> Result<V::Value, Failure> {
        Err(self.note(name, type_name::<V>()))
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _visitor: V,
    ) -> Result<V::Value, Failure> {
        Err(self.note(name, type_name::<V>()))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _visitor: V) -> Result<V::Value, Failure> {
        Err(de::Error::custom(""))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit seq tuple tuple_struct map identifier ignored_any
    }
}
