//! Asking a type what it expects at some place inside it.
//!
//! The *question* is a document with a [`Kind::Probe`] at that place. Serde tells a deserializer
//! what it wants before it sees a value, so the reader has only to note that.

use super::Parse;
use super::attempt::Attempt;
use super::reader::Reader;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::value::{Kind, Node};

/// The kind of value that a type asks for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Asked {
    /// A text, number or boolean, or the read has not come that far.
    #[default]
    Other,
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
    List,
    /// The name of a variant, which the tag of an internally tagged enum holds.
    Identifier,
    /// Whatever is there. An untagged or internally tagged enum asks for this.
    Anything,
    /// Whatever is there, to keep it as a [`serde_json::Value`].
    Json,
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
        if let Kind::Probe = self.node.kind {
            let answer = &self.attempt.answer;
            answer.set(Answer {
                asked,
                ..answer.get()
            });
        }
    }

    pub(super) fn note_option(&self) {
        if let Kind::Probe = self.node.kind {
            self.attempt.answer.set(Answer {
                is_optional: true,
                ..Answer::default()
            });
        }
    }
}
