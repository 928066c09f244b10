//! Asking a type what it expects at some place inside it.
//!
//! The *question* is a document with a [`Data::Probe`] at that place. Serde tells a deserializer
//! what it wants before it sees a value, so the reader has only to note that.

use super::Parse;
use super::attempt::Attempt;
use super::reader::Reader;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::value::{Data, Node};

/// The kind of value that a type asks for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Asked {
    /// The read has not come that far, or the type has asked for nothing.
    #[default]
    Other,
    Boolean,
    /// Any other single value. Only a schema needs to know, so a browser gets [`Asked::Other`].
    Scalar(Scalar),
    Struct {
        name: &'static str,
        /// Aliases are among these.
        fields: &'static [&'static str],
    },
    Enum {
        name: &'static str,
        variants: &'static [&'static str],
    },
    /// A map, or a struct with a flattened field.
    Map,
    /// A tuple or an array has a length.
    List {
        length: Option<usize>,
    },
    /// The name of a variant, which the tag of an internally tagged enum holds.
    Identifier,
    /// Whatever is there. An untagged or internally tagged enum asks for this.
    Anything,
    /// Whatever is there, to keep it as a [`serde_json::Value`].
    Json,
}

impl Asked {
    pub fn is_text(self) -> bool {
        matches!(self, Self::Scalar(Scalar::Text(_) | Scalar::Character))
    }
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(
    target_family = "wasm",
    allow(dead_code, reason = "only a schema reads this")
)]
pub(crate) enum Scalar {
    /// A whole number from `-lowest` to `highest`.
    Integer {
        lowest: u64,
        highest: u64,
    },
    /// A `u128` or `i128`.
    WideInteger {
        is_signed: bool,
    },
    Float,
    /// Text for the type with this name.
    Text(&'static str),
    Character,
    Null,
}

/// What a type has shown of itself at the probe.
#[derive(Clone, Copy, Default)]
pub(crate) struct Answer {
    pub asked: Asked,
    /// Whether the first thing that was asked for is an `Option`.
    pub is_optional: bool,
    /// Whether the key above the probe was read as the name of a field.
    pub is_field: bool,
}

/// Hands `question` to a type.
pub(crate) fn ask<T>(question: &Node, settings: &Settings, parse: Parse<T>) -> Answer {
    let attempt = Attempt::new(settings);
    let root = Path::root();
    // The probe makes the read fail. Only the reader's notes matter.
    _ = parse(Reader::new(question, LazyPath::Start(&root), &attempt));
    Answer {
        is_field: attempt.key_was_identifier.get(),
        ..attempt.answer.get()
    }
}

impl Reader<'_> {
    pub(super) fn note_asked(&self, asked: Asked) {
        if let Data::Probe = self.node.data {
            let answer = &self.attempt.answer;
            answer.set(Answer {
                asked,
                ..answer.get()
            });
        }
    }

    pub(super) fn note_scalar(&self, scalar: Scalar) {
        if cfg!(not(target_family = "wasm")) {
            self.note_asked(Asked::Scalar(scalar));
        }
    }

    pub(super) fn note_option(&self) {
        if let Data::Probe = self.node.data {
            self.attempt.answer.set(Answer {
                is_optional: true,
                ..Answer::default()
            });
        }
    }
}
