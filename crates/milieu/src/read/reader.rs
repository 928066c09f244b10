//! A serde deserializer in which the type asked for decides how a value is parsed.

use serde::de::{Deserializer, Visitor};

use super::access::{Items, Members, Variant};
use super::attempt::Attempt;
use super::failure::{Cause, Failure, one_of};
use super::scalar;
use crate::Path;
use crate::path::Trail;
use crate::spelling::{are_twins, chain};
use crate::tree::{Kind, Node};

/// Hands one value to a `Deserialize` implementation.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub(super) node: &'a Node,
    pub(super) trail: Trail<'a>,
    /// A hash of the way here through the *type*: all items of a list share one position.
    pub(super) position: u32,
    pub(super) attempt: &'a Attempt<'a>,
}

impl std::fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Reader")
    }
}

impl<'a> Reader<'a> {
    pub(super) fn inner<'b>(&self, node: &'b Node, trail: Trail<'b>, step: u32) -> Reader<'b>
    where
        'a: 'b,
    {
        Reader {
            node,
            trail,
            position: chain(self.position, step),
            attempt: self.attempt,
        }
    }

    /// Says where a failure happened, unless a reader further in already has.
    pub(super) fn locate(&self, mut failure: Failure) -> Failure {
        if failure.0.place.is_none() {
            let is_unset = matches!(self.node.kind, Kind::Null | Kind::Removed)
                || matches!(failure.0.cause, Cause::Blank);
            failure.0.unset = self.unset_mark().filter(|_| is_unset);
            failure.0.place = Some((self.trail.to_path(), self.node.clone()));
        }
        failure
    }

    /// Stands for "`null` here", "left out here" or "blank text here".
    fn unset_mark(&self) -> Option<u32> {
        match &self.node.kind {
            Kind::Null => Some(self.position),
            Kind::Removed => Some(self.position.rotate_left(16)),
            Kind::Text(text) if text.trim_ascii().is_empty() => Some(!self.position),
            _ => None,
        }
    }

    /// Whether an earlier attempt has shown that the type takes this value as not set.
    pub(super) fn is_unset(&self) -> bool {
        !self.attempt.unset.is_empty()
            && self
                .unset_mark()
                .is_some_and(|mark| self.attempt.unset.contains(&mark))
    }

    fn word(&self, expected: &str) -> Result<&'a str, Failure> {
        match self.node.as_text().map(str::trim_ascii) {
            Some("") => Err(Failure::new(Cause::Blank)),
            Some(word) => Ok(word),
            None => Err(Failure::expected(expected)),
        }
    }

    /// A flag with a variant is an object, which reads as `enabled` (0) or as `variant` (1).
    fn flag_part(&self, part: usize) -> &'a Node {
        let parts = self
            .node
            .as_map()
            .and_then(|map| Some([map.get("enabled")?, map.get("variant")?]));
        parts
            .and_then(|parts| Some(&parts.get(part)?.node))
            .unwrap_or(self.node)
    }

    fn boolean(&self) -> Result<bool, Failure> {
        match self.flag_part(0).kind {
            Kind::Bool(value) => return Ok(value),
            Kind::Removed => return Ok(false),
            _ => {}
        }
        let settings = self.attempt.settings;
        scalar::boolean(self.word("a boolean")?, settings).ok_or_else(|| {
            Failure::expected(&format!(
                "a boolean ({})",
                one_of(&[settings.true_words, settings.false_words].concat())
            ))
        })
    }

    /// A number from `-lowest` to `highest`, in two's complement.
    fn integer(&self, name: &str, lowest: u64, highest: u64) -> Result<u64, Failure> {
        let expected = || Failure::expected(&format!("a whole number ({name})"));
        let word = self.word("").map_err(|failure| {
            if self.node.as_text().is_some() {
                failure
            } else {
                expected()
            }
        })?;
        match scalar::whole_number(word).ok_or_else(expected)? {
            (false, Some(size)) if size <= highest => Ok(size),
            (true, Some(size)) if size <= lowest => Ok(size.wrapping_neg()),
            _ => {
                let sign = if lowest > 0 { "-" } else { "" };
                Err(Failure::expected(&format!(
                    "a whole number from {sign}{lowest} to {highest} ({name})"
                )))
            }
        }
    }

    fn float(&self, highest: f64) -> Result<f64, Failure> {
        let number = self
            .word("a number")?
            .parse::<f64>()
            .ok()
            .filter(|number| number.abs() <= highest);
        number.ok_or_else(|| Failure::expected("a number"))
    }

    fn text(&self) -> Result<&'a str, Failure> {
        self.flag_part(1)
            .as_text()
            .ok_or_else(|| Failure::expected("text"))
    }

    fn object(&self) -> Result<Node, Failure> {
        scalar::object(self.node).ok_or_else(|| Failure::expected("an object"))
    }

    fn list<'de, V: Visitor<'de>>(
        self,
        length: Option<usize>,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        let items = scalar::list(self.node).ok_or_else(|| Failure::expected("a list"))?;
        match length {
            Some(length) if items.len() != length => {
                Err(Failure::expected(&format!("a list of {length} items")))
            }
            _ => visitor.visit_seq(Items::new(&self, &items, length.is_some())),
        }
    }

    pub(super) fn path(&self) -> Path {
        self.trail.to_path()
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ident)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
            let lowest = ($type::MIN as i64).unsigned_abs();
            visitor.$visit(self.integer(stringify!($type), lowest, $type::MAX as u64)? as $type)
        }
    )+};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Failure;

    integers! {
        deserialize_u8 visit_u8 u8 deserialize_u16 visit_u16 u16 deserialize_u32 visit_u32 u32 deserialize_u64 visit_u64 u64
        deserialize_i8 visit_i8 i8 deserialize_i16 visit_i16 i16 deserialize_i32 visit_i32 i32 deserialize_i64 visit_i64 i64
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.word("a whole number (u128)")?.parse() {
            Ok(number) => visitor.visit_u128(number),
            Err(_) => visitor.visit_u64(self.integer("u128", 0, u64::MAX)?),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.word("a whole number (i128)")?.parse() {
            Ok(number) => visitor.visit_i128(number),
            Err(_) => visitor.visit_i64(self.integer("i128", 1 << 63, i64::MAX as u64)? as i64),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_f64(self.float(f32::MAX.into())?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_f64(self.float(f64::MAX)?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_bool(self.boolean()?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_str(self.text()?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.attempt.read_identifier.set(true);
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match &self.node.kind {
            Kind::Text(text) => visitor.visit_bytes(text.as_bytes()),
            _ => self.list(None, visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.node.is_null() || self.is_unset() {
            // A read of the value itself reports "not set" in its own way.
            true if matches!(self.trail, Trail::Start(_)) => Err(Failure::new(Cause::Blank)),
            true => visitor.visit_none(),
            false => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        if self.node.is_null() {
            visitor.visit_unit()
        } else {
            Err(Failure::expected("null"))
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.list(None, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.list(Some(length), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.list(Some(length), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let object = self.object()?;
        self.attempt.may_hide_types();
        visitor.visit_map(Members::of_map(&self, &object))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        let object = self.object()?;
        visitor.visit_map(Members::of_struct(&self, &object, fields)?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        let object = scalar::object(self.flag_part(1));
        let (name, content) = match object.as_ref().and_then(Node::as_map) {
            Some(map) => map
                .iter()
                .only()
                .map(|entry| (&*entry.key, Some(&entry.node))),
            None => self.text().ok().map(|text| (text.trim_ascii(), None)),
        }
        .ok_or_else(|| Failure::expected(&one_of(variants)))?;
        let mut twins = variants.iter().filter(|variant| are_twins(variant, name));
        let name = twins
            .next()
            .filter(|_| twins.next().is_none())
            .map_or(name, |twin| twin);
        visitor.visit_enum(Variant {
            reader: self,
            name,
            content,
        })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.unhinted(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_unit()
    }
}
