//! Reading where serde hides the type: inside `flatten`, and in internally tagged or untagged enums.
//!
//! There serde first buffers every value as it is stored, and only later looks at its type. If it
//! then complains, it says what it wanted and what it had. Where that points to exactly one value,
//! the next attempt gets a *hint* to convert that value. Nothing is ever converted on a guess.

use serde::de::{Deserializer, Unexpected, Visitor};

use super::failure::{Cause, Failure, Place};
use super::reader::Reader;
use crate::path::Path;
use crate::value::{Entry, Kind};

/// Each hint costs one more attempt, so this bounds the time of a read.
const MAX_HINTS: usize = 256;

const NOTE_ON_HIDDEN_TYPE: &str = "; serde hides the type inside `flatten` and tagged enums, and \
    here it is not clear which value to convert, so give that value in its own type";
const NOTE_ON_UNTAGGED_ENUM: &str = "; serde hides the types of an untagged enum, so nothing is \
    converted for one: give the value in its own type";

/// A value as serde describes it in a complaint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unwanted {
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Float(f64),
    /// A text, known by the address of its bytes, which tells equal texts apart.
    Text(usize),
    Object,
}

impl Unwanted {
    pub fn from_serde(found: Unexpected<'_>) -> Option<Self> {
        match found {
            Unexpected::Unit => Some(Self::Null),
            Unexpected::Bool(value) => Some(Self::Bool(value)),
            Unexpected::Unsigned(number) => Some(Self::Unsigned(number)),
            Unexpected::Signed(number) => Some(Self::Signed(number)),
            Unexpected::Float(number) => Some(Self::Float(number)),
            Unexpected::Str(text) => Some(Self::Text(text.as_ptr().addr())),
            Unexpected::Map => Some(Self::Object),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Hint {
    ConvertTo(Type),
    /// The value means "not set".
    LeaveOut,
    /// The value's key is a twin of this field.
    Rename(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Bool,
    Unsigned,
    Signed,
    Float,
    Text,
    List,
    Object,
}

impl Type {
    /// The type that serde's own implementations mean by these words.
    fn from_expectation(expected: &str) -> Option<Self> {
        let last_word = expected.rsplit(' ').next()?;
        // Such as `u8` or `usize`, for the letter `u`.
        let is_number_type = |letter: char| match last_word.strip_prefix(letter) {
            Some(size) => size == "size" || size.parse::<u8>().is_ok(),
            None => false,
        };
        match expected {
            "a boolean" => Some(Self::Bool),
            "a string" | "a character" => Some(Self::Text),
            "a sequence" => Some(Self::List),
            "a map" => Some(Self::Object),
            _ if expected.starts_with("struct ") => Some(Self::Object),
            _ if expected.starts_with("a tuple") => Some(Self::List),
            _ if expected.starts_with("an array") => Some(Self::List),
            _ if is_number_type('u') => Some(Self::Unsigned),
            _ if is_number_type('i') => Some(Self::Signed),
            _ if is_number_type('f') => Some(Self::Float),
            _ => None,
        }
    }

    fn takes_blank_text_as_unset(self) -> bool {
        matches!(
            self,
            Self::Bool | Self::Unsigned | Self::Signed | Self::Float
        )
    }
}

#[derive(Default)]
pub(super) struct Hints {
    /// Off in the first attempt, which nearly always succeeds.
    is_recording: bool,
    /// The values that serde has taken in this attempt without saying their types.
    buffered: Vec<(Unwanted, Place)>,
    hints: Vec<(Path, Hint)>,
}

impl Hints {
    fn at<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = Hint> + 'a {
        self.hints
            .iter()
            .filter(|(other, _)| other.depth() == path.depth() && other.starts_with(path))
            .map(|(_, hint)| *hint)
    }

    fn conversion_at(&self, path: &Path) -> Option<Type> {
        self.at(path).find_map(|hint| match hint {
            Hint::ConvertTo(wanted) => Some(wanted),
            _ => None,
        })
    }
}

/// Works out a hint from a failure, and returns whether another attempt could go better.
pub(super) fn learn(hints: &mut Hints, failure: &mut Failure) -> bool {
    if !hints.is_recording {
        hints.is_recording = true;
        return true;
    }
    let mut buffered = std::mem::take(&mut hints.buffered);
    let Some(place) = failure.place() else {
        return false;
    };
    buffered.retain(|(_, inner)| inner.path.starts_with(&place.path));

    let hint = match failure.cause() {
        Cause::MissingField(field) => hint_for_missing_field(field, place, &buffered),
        Cause::WrongType {
            expected,
            unwanted: Some(unwanted),
        } => {
            let Some(culprit) = find_culprit(*unwanted, &buffered) else {
                failure.set_note(NOTE_ON_HIDDEN_TYPE);
                return false;
            };
            let hint = hint_for_wrong_type(expected, culprit);
            failure.set_place(culprit.clone());
            hint.map(|hint| (culprit.path.clone(), hint))
        }
        Cause::Custom(reason) if reason.contains("untagged enum") => {
            failure.set_note(NOTE_ON_UNTAGGED_ENUM);
            None
        }
        _ => None,
    };
    match hint {
        Some(hint) if hints.hints.len() < MAX_HINTS && !hints.hints.contains(&hint) => {
            hints.hints.push(hint);
            true
        }
        _ => false,
    }
}

/// Renames the only twin of `field`. The struct that misses the field may be any object at or
/// below `place`.
fn hint_for_missing_field(
    field: &'static str,
    place: &Place,
    buffered: &[(Unwanted, Place)],
) -> Option<(Path, Hint)> {
    let inner_places = buffered.iter().map(|(_, inner)| inner);
    let inner_places = inner_places.filter(|inner| inner.path != place.path);
    let mut twins = Vec::new();
    for object in inner_places.chain([place]) {
        if let Some(map) = object.node.as_map()
            && let Some(entry) = map.find(field).one()
            && *entry.key != *field
        {
            twins.push(object.path.child(&entry.key));
        }
    }
    let [twin] = twins.try_into().ok()?;
    Some((twin, Hint::Rename(field)))
}

/// The only buffered value that serde's complaint can be about.
fn find_culprit(unwanted: Unwanted, buffered: &[(Unwanted, Place)]) -> Option<&Place> {
    let mut suspects = buffered.iter().filter(|(value, _)| *value == unwanted);
    let (_, latest) = suspects.next_back()?;
    // An address can be used twice, but only the latest text to have it is still there.
    if matches!(unwanted, Unwanted::Text(_)) || suspects.next().is_none() {
        Some(latest)
    } else {
        None
    }
}

fn hint_for_wrong_type(expected: &str, culprit: &Place) -> Option<Hint> {
    if culprit.node.is_null() {
        return Some(Hint::LeaveOut);
    }
    let wanted = Type::from_expectation(expected)?;
    if culprit.node.is_blank() && wanted.takes_blank_text_as_unset() {
        return Some(Hint::LeaveOut);
    }
    Some(Hint::ConvertTo(wanted))
}

impl<'a> Reader<'a> {
    /// The name under which a member of this object is handed to serde, or `None` to leave it out.
    pub(super) fn hinted_name(&self, entry: &'a Entry) -> Option<&'a str> {
        let hints = self.attempt.hints.borrow();
        let mut name: &str = &entry.key;
        if !hints.is_recording {
            return Some(name);
        }
        for hint in hints.at(&self.path().child(&entry.key)) {
            match hint {
                Hint::LeaveOut => return None,
                Hint::Rename(field) => name = field,
                Hint::ConvertTo(_) => {}
            }
        }
        Some(name)
    }

    /// Hands the value over as it is stored, unless an earlier attempt has shown its type.
    pub(super) fn read_untyped<'de, V: Visitor<'de>>(
        self,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.attempt.expect_hidden_types();
        match self.hinted_type() {
            Some(Type::Bool) => self.deserialize_bool(visitor),
            Some(Type::Unsigned) => self.deserialize_u64(visitor),
            Some(Type::Signed) => self.deserialize_i64(visitor),
            Some(Type::Float) => self.deserialize_f64(visitor),
            Some(Type::Text) => self.deserialize_str(visitor),
            Some(Type::List) => self.deserialize_seq(visitor),
            Some(Type::Object) => {
                self.record(Unwanted::Object);
                self.deserialize_map(visitor)
            }
            None => self.read_as_stored(visitor),
        }
    }

    fn read_as_stored<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match &self.node.kind {
            Kind::List(_) => self.deserialize_seq(visitor),
            Kind::Map(_) => {
                self.record(Unwanted::Object);
                self.deserialize_map(visitor)
            }
            // A flag that its service has left out.
            Kind::Removed => visitor.visit_bool(false),
            Kind::Null => {
                self.record(Unwanted::Null);
                visitor.visit_unit()
            }
            Kind::Bool(value) => {
                self.record(Unwanted::Bool(*value));
                visitor.visit_bool(*value)
            }
            Kind::Text(text) => {
                // Even an empty text gets an address of its own.
                let mut owned = String::with_capacity(text.len().max(1));
                owned.push_str(text);
                self.record(Unwanted::Text(owned.as_ptr().addr()));
                visitor.visit_string(owned)
            }
            Kind::Number(digits) => {
                if let Ok(number) = digits.parse() {
                    self.record(Unwanted::Unsigned(number));
                    return visitor.visit_u64(number);
                }
                if let Ok(number) = digits.parse() {
                    self.record(Unwanted::Signed(number));
                    return visitor.visit_i64(number);
                }
                if let Ok(number) = digits.parse() {
                    self.record(Unwanted::Float(number));
                }
                self.deserialize_f64(visitor)
            }
        }
    }

    fn hinted_type(&self) -> Option<Type> {
        if !self.is_recorded() {
            return None;
        }
        self.attempt.hints.borrow().conversion_at(&self.path())
    }

    /// Notes that serde takes this value without saying its type.
    fn record(&self, value: Unwanted) {
        if self.is_recorded() {
            let mut hints = self.attempt.hints.borrow_mut();
            hints.buffered.push((value, self.place()));
        }
    }

    fn is_recorded(&self) -> bool {
        self.attempt.hints.borrow().is_recording && !self.is_key
    }
}
