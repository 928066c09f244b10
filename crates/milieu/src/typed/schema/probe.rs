//! Learning the schema of a plain type from its `Deserialize` implementation.
//!
//! A probe follows a route into the type and reports, as its error, what the type asks for at the
//! end. So a field needs no trait but `Deserialize`, and the app no crate but its adapter.

use std::any::type_name;
use std::fmt::{self, Display};

use serde::de::value::StrDeserializer;
use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};
use serde_json::{Value, json};

use super::{Object, any_of, nullable, of_words, under_name};

type Names = &'static [&'static str];

/// Reads a type from a probe.
pub(crate) type ReadProbe = fn(Probe<'_>) -> Result<(), Sighting>;

/// A recursive type is followed this far.
const MAX_STEPS: usize = 16;

/// The name that a probe gives for a map's key, and for a variant that does not exist.
const OTHER_NAME: &str = "0";

/// What a type asked for.
#[derive(Debug)]
pub struct Sighting(Shape);

#[derive(Debug)]
enum Shape {
    Known(Value),
    /// The type has failed for a reason of its own.
    Refused,
    Optional,
    List,
    Map,
    Struct(Names),
    Enum(Names),
    UnitVariant,
}

/// The schema of the type that `read` reads.
pub(super) fn of_type(read: ReadProbe) -> Value {
    Explorer { read }.explore(&[], &[])
}

struct Explorer {
    read: ReadProbe,
}

impl Explorer {
    /// The schema at the end of `route`. `open` holds the names of the structs and enums on the way.
    fn explore(&self, route: &[usize], open: &[Names]) -> Value {
        let inside = |index: usize, open: &[Names]| self.explore(&step(route, index), open);
        if route.len() >= MAX_STEPS {
            return json!({});
        }
        match self.look(route, None) {
            Some(Shape::Known(schema)) => self.without_refused_zero(schema, route),
            Some(Shape::Optional) => nullable(inside(0, open)),
            Some(Shape::List) => json!({ "type": "array", "items": inside(0, open) }),
            Some(Shape::Map) => {
                json!({ "type": "object", "additionalProperties": inside(0, open) })
            }
            Some(Shape::Struct(fields)) if open.contains(&fields) => json!({ "type": "object" }),
            Some(Shape::Struct(fields)) => {
                let open = [open, &[fields]].concat();
                let mut object = Object::default();
                for (index, &name) in fields.iter().enumerate() {
                    object.properties.insert(name.into(), inside(index, &open));
                }
                object.finish()
            }
            Some(Shape::Enum(variants)) if !open.contains(&variants) => {
                self.explore_enum(variants, route, &[open, &[variants]].concat())
            }
            _ => json!({}),
        }
    }

    fn explore_enum(&self, variants: Names, route: &[usize], open: &[Names]) -> Value {
        let is_unit = |index| {
            matches!(
                self.look(&step(route, index), None),
                Some(Shape::UnitVariant)
            )
        };
        let mut words = Vec::new();
        let mut branches = Vec::new();
        for (index, &name) in variants.iter().enumerate() {
            if is_unit(index) {
                words.push(name);
            } else {
                branches.push(under_name(
                    &[name],
                    &self.explore(&step(route, index), open),
                ));
            }
        }
        if !words.is_empty() {
            let takes_any_word = !variants.contains(&OTHER_NAME) && is_unit(variants.len());
            branches.insert(0, of_words(&words, takes_any_word));
        }
        any_of(branches)
    }

    /// A `NonZero` type asks for an ordinary integer, and only then refuses zero.
    fn without_refused_zero(&self, mut schema: Value, route: &[usize]) -> Value {
        let refuses = |number| matches!(self.look(route, Some(number)), Some(Shape::Refused));
        if schema["type"] == "integer" && refuses(0) && !refuses(1) {
            if schema["minimum"] == 0 {
                schema["minimum"] = 1.into();
            } else {
                schema["not"] = json!({ "const": 0 });
            }
        }
        schema
    }

    fn look(&self, route: &[usize], integer: Option<u8>) -> Option<Shape> {
        Some((self.read)(Probe { route, integer }).err()?.0)
    }
}

fn step(route: &[usize], index: usize) -> Vec<usize> {
    [route, &[index]].concat()
}

/// A deserializer that has no data, only the rest of a route.
#[derive(Clone, Copy, Debug)]
pub struct Probe<'a> {
    /// For each step, the index of a field or variant. It is 0 for any other kind of step.
    route: &'a [usize],
    /// The number to hand to an integer type, to see whether it is accepted.
    integer: Option<u8>,
}

impl Probe<'_> {
    /// Reports `shape` at the end of the route, and otherwise goes one step into it.
    fn enter(self, shape: Shape, names: Names) -> Result<Inside<Self>, Sighting> {
        let Some((&index, route)) = self.route.split_first() else {
            return Err(Sighting(shape));
        };
        Ok(Inside {
            name: names.get(index).unwrap_or(&OTHER_NAME),
            probe: Probe { route, ..self },
        })
    }
}

fn known<T>(schema: Value) -> Result<T, Sighting> {
    Err(Sighting(Shape::Known(schema)))
}

/// The schema of a type that is read from text.
///
/// A `Url` needs a scheme. The format `uri` would ask for more, and refuse some URLs that load.
fn of_text<T>() -> Value {
    if type_name::<T>() != "url::Url" {
        return json!({ "type": "string" });
    }
    json!({
        "type": "string",
        "pattern": r"^\s*[A-Za-z][A-Za-z0-9+.-]*:",
        "examples": ["https://example.com/"],
    })
}

macro_rules! report {
    ($($($method:ident)+ => $schema:tt)+) => {$($(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Sighting> {
            known(json!($schema))
        }
    )+)+};
}

macro_rules! report_integers {
    ($($method:ident => $schema:tt)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Sighting> {
            match self.integer {
                Some(number) => visitor.visit_u8(number),
                None => known(json!($schema)),
            }
        }
    )+};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Sighting;

    report! {
        deserialize_any deserialize_ignored_any deserialize_bytes deserialize_byte_buf => {}
        deserialize_bool => { "type": "boolean" }
        deserialize_f32 deserialize_f64 => { "type": "number" }
        deserialize_string deserialize_identifier => { "type": "string" }
        deserialize_char => { "type": "string", "minLength": 1, "maxLength": 1 }
        deserialize_unit => { "type": "null" }
    }

    report_integers! {
        deserialize_u8 => { "type": "integer", "minimum": u8::MIN, "maximum": u8::MAX }
        deserialize_u16 => { "type": "integer", "minimum": u16::MIN, "maximum": u16::MAX }
        deserialize_u32 => { "type": "integer", "minimum": u32::MIN, "maximum": u32::MAX }
        deserialize_u64 => { "type": "integer", "minimum": u64::MIN, "maximum": u64::MAX }
        deserialize_i8 => { "type": "integer", "minimum": i8::MIN, "maximum": i8::MAX }
        deserialize_i16 => { "type": "integer", "minimum": i16::MIN, "maximum": i16::MAX }
        deserialize_i32 => { "type": "integer", "minimum": i32::MIN, "maximum": i32::MAX }
        deserialize_i64 => { "type": "integer", "minimum": i64::MIN, "maximum": i64::MAX }
        deserialize_u128 => { "type": "integer", "minimum": 0 }
        deserialize_i128 => { "type": "integer" }
    }

    fn deserialize_str<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Sighting> {
        known(of_text::<V::Value>())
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

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(
        mut self,
        seed: S,
    ) -> Result<S::Value, Sighting> {
        self.next_value_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Sighting> {
        self.probe.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Sighting> {
        self.probe.deserialize_struct("", fields, visitor)
    }
}

impl de::Error for Sighting {
    fn custom<T: Display>(_: T) -> Self {
        Self(Shape::Refused)
    }
}

impl Display for Sighting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the end of a probe")
    }
}

impl std::error::Error for Sighting {}
