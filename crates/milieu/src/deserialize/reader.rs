//! The serde deserializer over one value.

use std::any::type_name;

use serde::de::{Deserializer, Visitor};

use super::access::{Items, Members, Variant};
use super::attempt::Attempt;
use super::convert;
use super::failure::{Cause, Failure, Place, one_of, one_of_lists};
use super::question::{Asked, Scalar};
use crate::hash::extend_hash;
use crate::number::{in_other_base, to_float, to_whole_number};
use crate::path::LazyPath;
use crate::spelling::{self, LOOKS_FOR_TYPOS, twin_hash};
use crate::value::{Data, Node};

/// Hands one value to a `Deserialize` implementation.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub(super) node: &'a Node,
    pub(super) path: LazyPath<'a>,
    /// A hash of the [`Step`]s that lead here through the *type*. All items of a list share one
    /// position, so whatever an attempt learns about one item holds for all.
    position: u32,
    /// Whether the value is the key of a member.
    pub(super) is_key: bool,
    pub(super) attempt: &'a Attempt<'a>,
}

impl std::fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Reader")
    }
}

/// One step from a type to the type of a value inside it.
#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    /// To a list's item or a map's value. They all have one type.
    Element,
    /// To a struct's field or an enum's variant.
    Field(&'a str),
    TupleField(usize),
}

/// Says that at one position in a type, one kind of empty value means "not set".
#[derive(Clone, Copy, PartialEq)]
pub(super) struct UnsetMark {
    position: u32,
    value: EmptyValue,
}

impl UnsetMark {
    /// Whether the mark is about the very value that is being read, and not one inside it.
    pub fn is_at_top(self) -> bool {
        self.position == TOP
    }
}

/// The position of the value that a read starts at. Every other position is odd.
const TOP: u32 = 0;

#[derive(Clone, Copy, PartialEq)]
enum EmptyValue {
    Null,
    BlankText,
    OmittedFlag,
}

impl<'a> Reader<'a> {
    pub(super) fn new(node: &'a Node, path: LazyPath<'a>, attempt: &'a Attempt<'a>) -> Self {
        Self {
            node,
            path,
            position: TOP,
            is_key: false,
            attempt,
        }
    }

    /// The reader of a value inside this one.
    pub(super) fn child<'b>(&self, node: &'b Node, path: LazyPath<'b>, step: Step<'_>) -> Reader<'b>
    where
        'a: 'b,
    {
        let step = match step {
            Step::Element => 0,
            Step::Field(name) => twin_hash(name),
            Step::TupleField(index) => index as u32,
        };
        Reader {
            node,
            path,
            position: extend_hash(self.position, step) | 1,
            is_key: false,
            attempt: self.attempt,
        }
    }

    /// The reader of the key above this reader's value.
    pub(super) fn for_key(self, key: &'a Node) -> Self {
        Self {
            node: key,
            is_key: true,
            ..self
        }
    }

    pub(super) fn place(&self) -> Place {
        Place::new(self.path, self.node)
    }

    /// [`Reader::locate`] for the reader of a key.
    pub(super) fn locate_key(&self, failure: Failure) -> Failure {
        let mut failure = self.locate(failure);
        failure.set_note(" as a key");
        failure
    }

    /// Records where a failure happened, unless a reader further in already has.
    pub(super) fn locate(&self, mut failure: Failure) -> Failure {
        if failure.place().is_some() {
            return failure;
        }
        failure.set_place(self.place());
        // Blank text means "not set" only to numbers and booleans, which say so by their failure.
        if !self.node.is_blank() || matches!(failure.cause(), Cause::Blank) {
            failure.set_unset_mark(self.unset_mark());
        }
        failure
    }

    /// Whether an earlier attempt has shown that the type takes this value as "not set".
    pub(super) fn is_unset(&self) -> bool {
        self.unset_mark()
            .is_some_and(|mark| self.attempt.unset.contains(&mark))
    }

    fn unset_mark(&self) -> Option<UnsetMark> {
        let value = match self.node.data {
            _ if self.is_key => return None,
            Data::Null => EmptyValue::Null,
            Data::OmittedFlag => EmptyValue::OmittedFlag,
            Data::Text(_) if self.node.is_blank() => EmptyValue::BlankText,
            _ => return None,
        };
        Some(UnsetMark {
            position: self.position,
            value,
        })
    }

    /// A flag with a variant is an object with the members `enabled` and `variant`. For such a
    /// value this is the member `name`, and for any other it is the value itself.
    fn flag_member_or_self(&self, name: &str) -> &'a Node {
        if let Some(map) = self.node.as_map()
            && map.get("enabled").is_some()
            && map.get("variant").is_some()
            && let Some(member) = map.get(name)
        {
            return &member.node;
        }
        self.node
    }

    fn boolean(&self) -> Result<bool, Failure> {
        self.note_asked(Asked::Boolean);
        let node = self.flag_member_or_self("enabled");
        match node.data {
            Data::Bool(value) => return Ok(value),
            Data::OmittedFlag => return Ok(false),
            _ => {}
        }
        let Some(word) = trimmed_text(node)? else {
            return Err(Failure::expected("a boolean"));
        };
        let settings = self.attempt.settings;
        convert::to_boolean(word, settings).ok_or_else(|| {
            let words = one_of_lists(&[settings.true_words, settings.false_words]);
            Failure::expected(&format!("a boolean ({words})"))
        })
    }

    /// A number from `-lowest` to `highest`, as the bits of its two's complement. One function
    /// serves all integer types, and `range` is text, which keeps the bundle small.
    fn integer(
        &self,
        type_name: &str,
        range: &str,
        lowest: u64,
        highest: u64,
    ) -> Result<u64, Failure> {
        let number = trimmed_text(self.node)?.and_then(to_whole_number);
        let Some(number) = number.or_else(|| in_other_base(self.as_written()?)) else {
            return Err(Failure::expected(&format!("a whole number ({type_name})")));
        };
        match number.magnitude {
            Some(magnitude) if !number.is_negative && magnitude <= highest => Ok(magnitude),
            Some(magnitude) if number.is_negative && magnitude <= lowest => {
                Ok(magnitude.wrapping_neg())
            }
            _ => Err(Failure::expected(&format!(
                "a whole number from {range} ({type_name})"
            ))),
        }
    }

    /// `fits` says whether the number is within the range of its type.
    fn float(&self, fits: fn(f64) -> bool) -> Result<f64, Failure> {
        self.note_scalar(Scalar::Float);
        let text = trimmed_text(self.node)?.unwrap_or_default();
        let number = to_float(text).filter(|number| fits(*number));
        let number = number.or_else(|| to_infinity(text));
        let number = number.or_else(|| yaml_float(self.as_written()?));
        number.ok_or_else(|| Failure::expected("a number"))
    }

    /// The scalar as YAML has it without quotes, if that says more than its value does.
    fn as_written(&self) -> Option<&'a str> {
        self.node.written().filter(|_| !self.is_key)
    }

    fn text(&self) -> Result<&'a str, Failure> {
        if let Some(written) = self.as_written()
            && let Data::Bool(_) = self.node.data
        {
            return Ok(written);
        }
        self.flag_member_or_self("variant")
            .as_text()
            .ok_or_else(|| Failure::expected("text"))
    }

    /// `length` is given for a tuple.
    fn list<'de, V: Visitor<'de>>(
        self,
        length: Option<usize>,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.note_asked(Asked::List { length });
        let Some(items) = convert::to_list(self.node, self.path) else {
            return Err(Failure::expected("a list"));
        };
        if let Some(length) = length
            && items.len() != length
        {
            return Err(Failure::expected(&format!("a list of {length} items")));
        }
        visitor.visit_seq(Items::new(&self, &items, length.is_some()))
    }
}

/// The text of a number or boolean. `None` if the value is no scalar; a failure if it is blank.
fn trimmed_text(node: &Node) -> Result<Option<&str>, Failure> {
    if node.is_blank() {
        return Err(Failure::new(Cause::Blank));
    }
    Ok(node.as_text().map(str::trim_ascii))
}

/// Infinity as TOML writes it. JSON has no such number, so a server publishes this text too.
fn to_infinity(text: &str) -> Option<f64> {
    match text {
        "inf" | "+inf" => Some(f64::INFINITY),
        "-inf" => Some(f64::NEG_INFINITY),
        _ => None,
    }
}

/// `.inf`, or a whole number in another base.
fn yaml_float(written: &str) -> Option<f64> {
    let Some(number) = in_other_base(written) else {
        return to_infinity(&written.replacen('.', "", 1).to_ascii_lowercase());
    };
    let magnitude = number.magnitude? as f64;
    Some(if number.is_negative {
        -magnitude
    } else {
        magnitude
    })
}

/// "An object" alone does not tell an operator how to write a type such as `Duration`.
fn object_with(fields: &[&str]) -> Failure {
    if !LOOKS_FOR_TYPOS || fields.is_empty() {
        return Failure::expected("an object");
    }
    Failure::expected(&format!("an object with the keys {}", fields.join(", ")))
}

/// The variant that `name` means, or else `name` itself.
pub(super) fn respell_variant<'a>(name: &'a str, variants: &'static [&'static str]) -> &'a str {
    spelling::find(name, variants.iter().copied()).unwrap_or(name)
}

const U64_RANGE: &str = "0 to 18446744073709551615";
const I64_RANGE: &str = "-9223372036854775808 to 9223372036854775807";

macro_rules! deserialize_integers {
    ($($method:ident => $visit:ident($type:ident, $range:expr),)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
            let lowest = ($type::MIN as i64).unsigned_abs();
            let highest = $type::MAX as u64;
            self.note_scalar(Scalar::Integer { lowest, highest });
            let bits = self.integer(stringify!($type), $range, lowest, highest)?;
            visitor.$visit(bits as $type)
        }
    )+};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Failure;

    deserialize_integers! {
        deserialize_u8 => visit_u8(u8, "0 to 255"),
        deserialize_u16 => visit_u16(u16, "0 to 65535"),
        deserialize_u32 => visit_u32(u32, "0 to 4294967295"),
        deserialize_u64 => visit_u64(u64, U64_RANGE),
        deserialize_i8 => visit_i8(i8, "-128 to 127"),
        deserialize_i16 => visit_i16(i16, "-32768 to 32767"),
        deserialize_i32 => visit_i32(i32, "-2147483648 to 2147483647"),
        deserialize_i64 => visit_i64(i64, I64_RANGE),
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.note_scalar(Scalar::WideInteger { is_signed: false });
        match trimmed_text(self.node)?.map(str::parse) {
            Some(Ok(number)) => visitor.visit_u128(number),
            _ => visitor.visit_u64(self.integer("u128", U64_RANGE, 0, u64::MAX)?),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.note_scalar(Scalar::WideInteger { is_signed: true });
        if let Some(Ok(number)) = trimmed_text(self.node)?.map(str::parse) {
            return visitor.visit_i128(number);
        }
        let bits = self.integer("i128", I64_RANGE, i64::MIN.unsigned_abs(), i64::MAX as u64)?;
        visitor.visit_i64(bits as i64)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_f64(self.float(|number| (number as f32).is_finite())?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_f64(self.float(f64::is_finite)?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_bool(self.boolean()?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.note_scalar(Scalar::Text(type_name::<V::Value>()));
        visitor.visit_str(self.text()?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.note_scalar(Scalar::Character);
        visitor.visit_str(self.text()?)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.note_asked(Asked::Identifier);
        self.attempt.key_was_identifier.set(true);
        visitor.visit_str(self.text()?)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match &self.node.data {
            Data::Text(text) => visitor.visit_bytes(text.as_bytes()),
            Data::Probe => Err(Failure::expected("text or a list")),
            _ => self.list(None, visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.note_option();
        if !self.node.is_null() && !self.is_unset() {
            return visitor.visit_some(self);
        }
        // At the top of a read, "not set" is the read's own `None`, and not a `Some(None)`.
        if let LazyPath::Start(_) = self.path {
            return Err(Failure::new(Cause::Blank));
        }
        visitor.visit_none()
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.note_scalar(Scalar::Null);
        if !self.node.is_null() {
            return Err(Failure::expected("null"));
        }
        visitor.visit_unit()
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
        self.note_asked(Asked::Map);
        let Some(map) = convert::to_object(self.node) else {
            return Err(Failure::expected("an object"));
        };
        visitor.visit_map(Members::of_map(&self, &map))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.note_asked(Asked::Struct { name, fields });
        // Serde also takes a struct as the list of its fields' values.
        if let Some(items) = self.node.as_list()
            && items.len() <= fields.len()
        {
            return visitor.visit_seq(Items::new(&self, items, true));
        }
        let Some(map) = convert::to_object(self.node) else {
            return Err(object_with(fields));
        };
        let object = Node::new(Data::Map(map));
        let mut members = Members::of_struct(&self, &object, fields)?;
        let outcome = visitor.visit_map(&mut members);
        outcome.map_err(|failure| members.locate_duplicate(failure))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.note_asked(Asked::Enum { name, variants });
        let node = self.flag_member_or_self("variant");
        let object = convert::to_object(node);
        let (variant, content) = match (object.as_ref().map(|map| map.entries()), node.as_text()) {
            (Some([only]), _) => (&*only.key, Some(&only.node)),
            (None, Some(text)) => (text.trim_ascii(), None),
            _ => return Err(Failure::expected(&one_of(variants))),
        };
        visitor.visit_enum(Variant {
            parent: self,
            name: respell_variant(variant, variants),
            content,
        })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.read_untyped(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_unit()
    }
}
