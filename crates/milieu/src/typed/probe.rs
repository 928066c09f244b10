//! Learning the schema of a plain type from its `Deserialize` implementation.
//!
//! A probe follows a route into the type and reports, as its error, what the type asks for at the
//! end. So a field needs no trait but `Deserialize`, and the app no crate but its adapter.

use std::fmt::{self, Display};

use serde::de::value::StrDeserializer;
use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};
use serde_json::{Value, json};

use super::schema::{nullable, object};

type Names = &'static [&'static str];

/// What a type asked for.
#[derive(Debug)]
pub struct Sighting(Shape);

#[derive(Debug)]
enum Shape {
    Known(Value),
    Optional,
    List,
    Map,
    Struct(Names),
    Enum(Names),
    UnitVariant,
}

/// The schema of the type that `read` reads.
pub fn of_type(read: fn(Probe<'_>) -> Result<(), Sighting>) -> Value {
    explore(read, &[], &[])
}

fn explore(read: fn(Probe<'_>) -> Result<(), Sighting>, route: &[usize], open: &[Names]) -> Value {
    const DEEPEST: usize = 16;
    let look = |route: &[usize]| read(Probe(route)).err().map(|sighting| sighting.0);
    let step = |index: usize| [route, &[index]].concat();
    match look(route).filter(|_| route.len() < DEEPEST) {
        Some(Shape::Known(schema)) => schema,
        Some(Shape::Optional) => nullable(explore(read, &step(0), open)),
        Some(Shape::List) => json!({ "type": "array", "items": explore(read, &step(0), open) }),
        Some(Shape::Map) => {
            json!({ "type": "object", "additionalProperties": explore(read, &step(0), open) })
        }
        Some(Shape::Struct(fields)) if open.contains(&fields) => json!({ "type": "object" }),
        Some(Shape::Struct(fields)) => {
            let open = [open, &[fields]].concat();
            let members = fields
                .iter()
                .enumerate()
                .map(|(index, &name)| (name.into(), explore(read, &step(index), &open)));
            object(members.collect(), Vec::new())
        }
        Some(Shape::Enum(variants))
            if (0..variants.len())
                .all(|index| matches!(look(&step(index)), Some(Shape::UnitVariant))) =>
        {
            json!({ "type": "string", "enum": variants })
        }
        _ => json!({}),
    }
}

/// A deserializer that has no data, only the rest of a route.
#[derive(Clone, Copy, Debug)]
pub struct Probe<'a>(&'a [usize]);

impl Probe<'_> {
    /// Reports `shape` at the end of the route, and otherwise goes one step into it.
    fn enter(self, shape: Shape, names: Names) -> Result<Inside<Self>, Sighting> {
        let (&index, rest) = self.0.split_first().ok_or(Sighting(shape))?;
        Ok(Inside {
            name: names.get(index).unwrap_or(&"0"),
            probe: Probe(rest),
        })
    }
}

fn known<T>(schema: Value) -> Result<T, Sighting> {
    Err(Sighting(Shape::Known(schema)))
}

macro_rules! report {
    ($($($method:ident)+ => $schema:tt)+) => {$($(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Sighting> {
            known(json!($schema))
        }
    )+)+};
}

macro_rules! report_integers {
    ($($method:ident $type:ident)+) => {
        report! { $($method => { "type": "integer", "minimum": $type::MIN, "maximum": $type::MAX })+ }
    };
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Sighting;

    report! {
        deserialize_any deserialize_ignored_any deserialize_bytes deserialize_byte_buf => {}
        deserialize_bool => { "type": "boolean" }
        deserialize_i128 => { "type": "integer" }
        deserialize_u128 => { "type": "integer", "minimum": 0 }
        deserialize_f32 deserialize_f64 => { "type": "number" }
        deserialize_str deserialize_string deserialize_identifier => { "type": "string" }
        deserialize_char => { "type": "string", "minLength": 1, "maxLength": 1 }
        deserialize_unit => { "type": "null" }
    }

    report_integers! {
        deserialize_u8 u8 deserialize_u16 u16 deserialize_u32 u32 deserialize_u64 u64
        deserialize_i8 i8 deserialize_i16 i16 deserialize_i32 i32 deserialize_i64 i64
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Sighting> {
        visitor.visit_some(self.enter(Shape::Optional, &[])?.probe)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Sighting> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Sighting> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Sighting> {
        visitor.visit_seq(self.enter(Shape::List, &[])?)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, _: V) -> Result<V::Value, Sighting> {
        known(json!({ "type": "array", "minItems": length, "maxItems": length }))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Sighting> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Sighting> {
        visitor.visit_map(self.enter(Shape::Map, &[])?)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Sighting> {
        visitor.visit_map(self.enter(Shape::Struct(fields), fields)?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Sighting> {
        visitor.visit_enum(self.enter(Shape::Enum(variants), variants)?)
    }
}

/// The one item, member or variant that the route leads to. Reading it always ends in a sighting.
struct Inside<P> {
    name: &'static str,
    probe: P,
}

impl<'de> SeqAccess<'de> for Inside<Probe<'_>> {
    type Error = Sighting;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Sighting> {
        self.next_value_seed(seed).map(Some)
    }
}

impl<'de> MapAccess<'de> for Inside<Probe<'_>> {
    type Error = Sighting;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Sighting> {
        seed.deserialize(StrDeserializer::new(self.name)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Sighting> {
        // A type that swallows errors would otherwise be asked for ever.
        seed.deserialize(self.probe).and_then(|_| known(json!({})))
    }
}

impl<'de> EnumAccess<'de> for Inside<Probe<'_>> {
    type Error = Sighting;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Sighting> {
        Ok((
            seed.deserialize(StrDeserializer::<Sighting>::new(self.name))?,
            self,
        ))
    }
}

impl<'de> VariantAccess<'de> for Inside<Probe<'_>> {
    type Error = Sighting;

    fn unit_variant(self) -> Result<(), Sighting> {
        Err(Sighting(Shape::UnitVariant))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value, Sighting> {
        known(json!({}))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Sighting> {
        known(json!({}))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: Names, _: V) -> Result<V::Value, Sighting> {
        known(json!({}))
    }
}

impl de::Error for Sighting {
    fn custom<T: Display>(_: T) -> Self {
        Self(Shape::Known(json!({})))
    }
}

impl Display for Sighting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the end of a probe")
    }
}

impl std::error::Error for Sighting {}
