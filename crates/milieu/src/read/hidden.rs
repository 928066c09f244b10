//! Reading where serde hides the type: `flatten`, and enums that are tagged inside or not at all.
//!
//! There serde first takes every value as it is, and only later looks at its type. When it then
//! complains, it says what it wanted and what it had. If that points to exactly one value, the
//! next attempt converts that value. Nothing is ever converted on a guess.

use serde::de::{Deserializer, Unexpected, Visitor};

use super::access::KEY;
use super::failure::{Cause, Failure};
use super::reader::Reader;
use crate::Path;
use crate::tree::{Entry, Found, Kind, Node};

/// What serde says it had.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clue {
    None,
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Float(f64),
    /// The address of its bytes, which tells equal texts apart.
    Text(usize),
    Object,
}

impl Clue {
    pub fn of(found: Unexpected<'_>) -> Self {
        match found {
            Unexpected::Unit => Self::Null,
            Unexpected::Bool(value) => Self::Bool(value),
            Unexpected::Unsigned(number) => Self::Unsigned(number),
            Unexpected::Signed(number) => Self::Signed(number),
            Unexpected::Float(number) => Self::Float(number),
            Unexpected::Str(text) => Self::Text(text.as_ptr().addr()),
            Unexpected::Map => Self::Object,
            _ => Self::None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Hint {
    Bool,
    Unsigned,
    Signed,
    Float,
    Text,
    List,
    Object,
    LeaveOut,
    Rename(&'static str),
}

impl Hint {
    /// From the words that serde's own types use for themselves.
    fn for_expected(expected: &str) -> Option<Self> {
        let last_word = expected.rsplit(' ').next()?;
        let is_sized = |sign: char| {
            last_word
                .strip_prefix(sign)
                .is_some_and(|size| size == "size" || size.parse::<u8>().is_ok())
        };
        Some(match expected {
            "a boolean" => Self::Bool,
            "a string" | "a character" => Self::Text,
            "a sequence" => Self::List,
            "a map" => Self::Object,
            _ if expected.starts_with("struct ") => Self::Object,
            _ if expected.starts_with("a tuple") || expected.starts_with("an array") => Self::List,
            _ if is_sized('u') => Self::Unsigned,
            _ if is_sized('i') => Self::Signed,
            _ if is_sized('f') => Self::Float,
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Hints {
    /// Off in the first attempt, which nearly always succeeds.
    recording: bool,
    handed_out: Vec<(Clue, Path, Node)>,
    hints: Vec<(Path, Hint)>,
}

impl Hints {
    fn at(&self, path: &Path, wanted: fn(Hint) -> bool) -> Option<Hint> {
        let is_here =
            |other: &Path| other.parts().len() == path.parts().len() && other.starts_with(path);
        self.hints
            .iter()
            .find(|(other, hint)| wanted(*hint) && is_here(other))
            .map(|&(_, hint)| hint)
    }
}

const MOST_HINTS: usize = 256;
const HIDDEN: &str = "; serde hides the type inside `flatten` and tagged enums, and here it is not clear \
    which value to convert, so give that value in its own type";
const UNTAGGED: &str = "; serde hides the types of an untagged enum, so nothing is converted for one: \
    give the value in its own type";

/// Works out a hint from a failure, and says whether another attempt could go better.
pub(super) fn learn(hints: &mut Hints, failure: &mut Failure) -> bool {
    if !std::mem::replace(&mut hints.recording, true) {
        return true;
    }
    let handed_out = std::mem::take(&mut hints.handed_out);
    let Some((place, node)) = &failure.0.place else {
        return false;
    };
    let inside = || {
        handed_out
            .iter()
            .filter(|(_, path, _)| path.starts_with(place))
    };
    let hint = match &failure.0.cause {
        Cause::Missing(field) => {
            // The struct that misses the field may be any object in there.
            let objects = inside()
                .filter(|(_, path, _)| path != place)
                .map(|(_, path, node)| (path, node));
            let mut twins = objects.chain([(place, node)]).filter_map(|(path, node)| {
                match node.as_map()?.find(field) {
                    Found::One(entry) if *entry.key != **field => {
                        Some((path.child(&entry.key), Hint::Rename(field)))
                    }
                    _ => None,
                }
            });
            twins.next().filter(|_| twins.next().is_none())
        }
        Cause::Expected(expected, clue) if *clue != Clue::None => {
            let mut suspects = inside().rev().filter(|(other, ..)| other == clue);
            // An address can be used twice, but the latest text to have it is the one still there.
            let only = suspects
                .next()
                .filter(|_| matches!(clue, Clue::Text(_)) || suspects.next().is_none());
            let Some((_, path, node)) = only else {
                failure.0.note = HIDDEN;
                return false;
            };
            let is_blank = node
                .as_text()
                .is_some_and(|text| text.trim_ascii().is_empty());
            let hint = match Hint::for_expected(expected) {
                _ if node.is_null() => Some(Hint::LeaveOut),
                Some(Hint::Bool | Hint::Unsigned | Hint::Signed | Hint::Float) if is_blank => {
                    Some(Hint::LeaveOut)
                }
                hint => hint,
            };
            let hint = hint.map(|hint| (path.clone(), hint));
            failure.0.place = Some((path.clone(), node.clone()));
            hint
        }
        Cause::Foreign(reason) if reason.contains("untagged enum") => {
            failure.0.note = UNTAGGED;
            None
        }
        _ => None,
    };
    let hint = hint.filter(|hint| hints.hints.len() < MOST_HINTS && !hints.hints.contains(hint));
    hint.map(|hint| hints.hints.push(hint)).is_some()
}

impl<'a> Reader<'a> {
    /// The name under which a member is handed over, or `None` to leave it out.
    pub(super) fn member_name(&self, entry: &'a Entry) -> Option<&'a str> {
        let hints = self.attempt.hints.borrow();
        if !hints.recording {
            return Some(&entry.key);
        }
        let path = self.path().child(&entry.key);
        match (
            hints.at(&path, |hint| hint == Hint::LeaveOut),
            hints.at(&path, |hint| matches!(hint, Hint::Rename(_))),
        ) {
            (Some(_), _) => None,
            (_, Some(Hint::Rename(field))) => Some(field),
            _ => Some(&entry.key),
        }
    }

    /// Hands the value over as it is stored, unless an earlier attempt has shown what it must be.
    pub(super) fn unhinted<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.attempt.may_hide_types();
        let path =
            (self.attempt.hints.borrow().recording && self.position != KEY).then(|| self.path());
        let is_type = |hint: Hint| !matches!(hint, Hint::LeaveOut | Hint::Rename(_));
        let hint = path
            .as_ref()
            .and_then(|path| self.attempt.hints.borrow().at(path, is_type));
        let record = |clue: Clue| {
            let seen = path.map(|path| (clue, path, self.node.clone()));
            self.attempt.hints.borrow_mut().handed_out.extend(seen);
        };
        match (hint, &self.node.kind) {
            (Some(Hint::Bool), _) => self.deserialize_bool(visitor),
            (Some(Hint::Unsigned), _) => self.deserialize_u64(visitor),
            (Some(Hint::Signed), _) => self.deserialize_i64(visitor),
            (Some(Hint::Float), _) => self.deserialize_f64(visitor),
            (Some(Hint::Text), _) => self.deserialize_str(visitor),
            (Some(Hint::List), _) | (None, Kind::List(_)) => self.deserialize_seq(visitor),
            (Some(_), _) | (None, Kind::Map(_)) => {
                record(Clue::Object);
                self.deserialize_map(visitor)
            }
            (None, Kind::Removed) => visitor.visit_bool(false),
            (None, Kind::Null) => {
                record(Clue::Null);
                visitor.visit_unit()
            }
            (None, &Kind::Bool(value)) => {
                record(Clue::Bool(value));
                visitor.visit_bool(value)
            }
            (None, Kind::Text(text)) => {
                // Even empty text gets an address of its own.
                let mut owned = String::with_capacity(text.len().max(1));
                owned.push_str(text);
                record(Clue::Text(owned.as_ptr().addr()));
                visitor.visit_string(owned)
            }
            (None, Kind::Number(text)) => {
                if let Ok(number) = text.parse() {
                    record(Clue::Unsigned(number));
                    visitor.visit_u64(number)
                } else if let Ok(number) = text.parse() {
                    record(Clue::Signed(number));
                    visitor.visit_i64(number)
                } else {
                    record(text.parse().map_or(Clue::None, Clue::Float));
                    self.deserialize_f64(visitor)
                }
            }
        }
    }
}
