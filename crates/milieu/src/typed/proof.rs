//! Proving that a type's `Deserialize` is derived. A macro cannot see that, and Milieu may read a
//! type field by field only if it has no code of its own that would be bypassed.
//!
//! Serde's derive starts by handing the deserializer a visitor that it has declared inside the
//! type's own `deserialize`. So the visitor's name ends in the type's name and a fixed ending. A
//! hand-written one, and one that is derived for a helper type, have other names.

use std::any::type_name;
use std::fmt::{self, Display};
use std::sync::OnceLock;

use serde::de::{self, DeserializeOwned, Deserializer, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};

#[inline(always)]
pub fn has_derived_deserialize<T: DeserializeOwned>() -> bool {
    let (visitor, name) = (visitor_of::<T>(), type_name::<T>());
    is_usual_visitor(visitor, name) || ends_as_a_model_does(visitor.name, name)
}

/// A shortcut for most types and today's compiler: the visitor makes the type itself, and its name
/// ends in `for NAME>::deserialize::__Visitor<'_>`. The names are constants and this calls no function,
/// so an optimiser finds the answer, and leaves serde's reader for the type out of the bundle.
#[inline(always)]
#[rustfmt::skip]
fn is_usual_visitor(visitor: FirstVisitor, name: &str) -> bool {
    let bytes = visitor.name.as_bytes();
    let from_name = name.len() + ">::deserialize::__Visitor<'_>".len();
    matches!(bytes, [.., b'_', b'_', b'V', b'i', b's', b'i', b't', b'o', b'r', b'<', b'\'', b'_', b'>'])
        && bytes.len() >= from_name + 2
        && bytes[bytes.len() - from_name - 2] == b'r'
        && bytes[bytes.len() - from_name - 1] == b' '
        && visitor.value.as_ptr() == name.as_ptr()
        && visitor.value.len() == name.len()
}

/// Takes the endings from two derived types, so that no compiler's way of printing a name is assumed.
fn ends_as_a_model_does(visitor: &str, name: &str) -> bool {
    #[derive(Deserialize)]
    struct Struct {}

    #[derive(Deserialize)]
    #[serde(tag = "tag")]
    enum Tagged {
        Variant,
    }

    static ENDINGS: OnceLock<[Option<&[u8]>; 2]> = OnceLock::new();
    let endings = ENDINGS.get_or_init(|| [ending_of::<Struct>(), ending_of::<Tagged>()]);
    endings.iter().flatten().any(|ending| {
        let start = without_lifetime(visitor).strip_suffix(*ending);
        // The whole path must match, and not only its end.
        matches!(
            start.and_then(|it| it.strip_suffix(name.as_bytes())),
            Some([.., b' ' | b'<'])
        )
    })
}

/// What follows the name of `T` in that of its visitor.
fn ending_of<T: DeserializeOwned>() -> Option<&'static [u8]> {
    let (visitor, name) = (
        without_lifetime(visitor_of::<T>().name),
        type_name::<T>().as_bytes(),
    );
    let start = visitor.windows(name.len()).rposition(|it| it == name)?;
    visitor.get(start + name.len()..)
}

fn without_lifetime(name: &str) -> &[u8] {
    name.strip_suffix("<'_>").unwrap_or(name).as_bytes()
}

#[inline(always)]
fn visitor_of<T: DeserializeOwned>() -> FirstVisitor {
    match T::deserialize(AskForVisitor) {
        Ok(_) => FirstVisitor::default(),
        Err(visitor) => visitor,
    }
}

/// A deserializer that has no value, and fails with the first visitor that it is handed.
struct AskForVisitor;

/// The names of a visitor's type, and of the type that it makes. They are empty if there was none.
#[derive(Clone, Copy, Debug, Default)]
struct FirstVisitor {
    name: &'static str,
    value: &'static str,
}

impl<'de> Deserializer<'de> for AskForVisitor {
    type Error = FirstVisitor;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, _visitor: V) -> Result<V::Value, FirstVisitor> {
        Err(FirstVisitor {
            name: type_name::<V>(),
            value: type_name::<V::Value>(),
        })
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl de::Error for FirstVisitor {
    fn custom<T: Display>(_reason: T) -> Self {
        Self::default()
    }
}

impl Display for FirstVisitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl std::error::Error for FirstVisitor {}
