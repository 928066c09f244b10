//! Reading where serde hides the type: inside `flatten`, and in internally tagged or untagged enums.
//!
//! There serde first buffers each value as it is stored, and only later looks at its type. So the
//! reader cannot turn the text `"80"` into a number, or `maxWorkers` into `max_workers`. Instead
//! the tree is *mended*: rewritten until it is the document that the type would have been given.
//!
//! Nothing is changed on a guess. Each change is found by *trials*, which are reads of a changed
//! copy of the tree. Most put a [probe](crate::value::Data::Probe) in a value's place, to see
//! whether the type looks at that place at all, and what it does with a value that it refuses.
//!
//! A type that derives `Configuration` needs none of this, since the derive knows its fields.

mod change;
mod focus;
mod keys;
mod mender;
mod trial;
mod values;

use std::any::type_name;

use serde::de::value::BytesDeserializer;
use serde::de::{Deserializer, Visitor};

use super::failure::Failure;
use super::question::Asked;
use super::reader::Reader;
use crate::value::Data;

/// Bytes that are not UTF-8, so that no kind of text accepts them.
const PROBE_BYTES: &[u8] = &[0xff];

impl Reader<'_> {
    /// Hands the value over as it is stored.
    pub(super) fn read_untyped<'de, V: Visitor<'de>>(
        self,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        // A `Value` takes anything, and has no type behind it.
        if type_name::<V::Value>() == type_name::<serde_json::Value>() {
            self.note_asked(Asked::Json);
        } else if !self.is_key {
            self.note_hidden_type();
        }
        match &self.node.data {
            Data::List(_) => self.deserialize_seq(visitor),
            Data::Map(_) => self.deserialize_map(visitor),
            Data::OmittedFlag => visitor.visit_bool(false),
            Data::Null | Data::Deleted | Data::Vacant => visitor.visit_unit(),
            Data::Bool(value) => visitor.visit_bool(*value),
            Data::Text(text) => visitor.visit_string(text.to_string()),
            Data::Number(digits) => {
                if let Ok(number) = digits.parse() {
                    return visitor.visit_u64(number);
                }
                if let Ok(number) = digits.parse() {
                    return visitor.visit_i64(number);
                }
                self.deserialize_f64(visitor)
            }
            Data::Probe => visitor.visit_newtype_struct(BytesDeserializer::new(PROBE_BYTES)),
        }
    }

    fn note_hidden_type(&self) {
        self.note_asked(Asked::Anything);
        self.attempt.mend.set(Some(mender::mend));
        if let Some(hidden_values) = self.attempt.hidden_values {
            hidden_values.borrow_mut().push(self.place());
        }
    }
}
