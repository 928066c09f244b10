//! Why a value could not be read as a type, on the way to becoming an [`Error`].

use std::fmt::{self, Debug, Display};

use serde::de::{self, Expected, Unexpected};

use super::hidden::Unwanted;
use super::reader::UnsetMark;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::value::{Kind, Node};

/// The error type of [`Reader`](super::Reader).
///
/// It leaves the offending value out of its text, since the value may be private. The value is
/// described later, when its origin is at hand.
pub struct Failure(Box<Details>);

struct Details {
    cause: Cause,
    /// The innermost value that was being read.
    place: Option<Place>,
    /// Set if that value is `null` or blank text, so that the failure may only mean "not set".
    unset_mark: Option<UnsetMark>,
    /// A remark for the end of the message.
    note: &'static str,
}

#[derive(Clone)]
pub(super) struct Place {
    pub path: Path,
    pub node: Node,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("expected {expected}")]
    WrongType {
        expected: String,
        /// The value that serde says it had, where serde made the complaint.
        unwanted: Option<Unwanted>,
    },
    /// Blank text stands where a number or a boolean is wanted.
    #[error("the text is empty")]
    Blank,
    #[error("\"{0}\" is not defined")]
    MissingField(&'static str),
    /// The message of a `Deserialize` implementation, which may quote the value.
    #[error("{0}")]
    Custom(String),
    /// The message of one of the app's checks. `describe` is always [`describe_refusal`]; it is
    /// a pointer so that an app with no check does not link that function.
    #[error("{reason}")]
    Refused {
        reason: String,
        describe: fn(&str, &Place) -> String,
    },
    /// An error that needs no more words.
    #[error(transparent)]
    Complete(Error),
}

impl Failure {
    /// One of the app's checks has refused the value.
    pub fn refused(reason: impl Display) -> Self {
        Self::new(Cause::Refused {
            reason: reason.to_string(),
            describe: describe_refusal,
        })
    }

    pub(super) fn new(cause: Cause) -> Self {
        Self(Box::new(Details {
            cause,
            place: None,
            unset_mark: None,
            note: "",
        }))
    }

    pub(super) fn expected(expected: &str) -> Self {
        Self::new(Cause::WrongType {
            expected: expected.into(),
            unwanted: None,
        })
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub(super) fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    pub(super) fn path(&self) -> Option<&Path> {
        Some(&self.place()?.path)
    }

    pub(super) fn unset_mark(&self) -> Option<UnsetMark> {
        self.0.unset_mark
    }

    pub(super) fn set_place(&mut self, place: Place) {
        self.0.place = Some(place);
    }

    pub(super) fn set_unset_mark(&mut self, mark: Option<UnsetMark>) {
        self.0.unset_mark = mark;
    }

    pub(super) fn set_note(&mut self, note: &'static str) {
        self.0.note = note;
    }

    pub(super) fn into_error(self) -> Error {
        let Details {
            cause, place, note, ..
        } = *self.0;
        let place = place.unwrap_or(Place {
            path: Path::root(),
            node: Node::new(Kind::Null),
        });
        let Place { path, node } = &place;
        let found = node.describe_with_origin();
        let predicate = match cause {
            Cause::Complete(error) => return error,
            Cause::MissingField(field) => {
                return not_defined(&path.child(field), node.child(field).one());
            }
            Cause::Blank => return not_defined(path, Some(node)),
            Cause::WrongType { expected, .. } => {
                format!("should be {expected}, but is {found}{note}")
            }
            Cause::Custom(_) if node.is_private() => {
                format!("is {found}, which its type does not accept{note}")
            }
            Cause::Custom(reason) => {
                format!("is {found}, which its type does not accept: {reason}{note}")
            }
            Cause::Refused { reason, describe } => describe(&reason, &place),
        };
        Error::at_path(ErrorKind::Value, path, &predicate).with_source_id(node.source_id())
    }
}

/// The error for a value that is not set. `node` is the `null` or blank text that stands there.
pub(super) fn not_defined(path: &Path, node: Option<&Node>) -> Error {
    let Some(node) = node.filter(|node| !node.is_removed()) else {
        return Error::missing(path);
    };
    let what = if node.is_null() { "null" } else { "empty" };
    let predicate = format!("is not defined: it is {what}{}", node.describe_origin());
    Error::at_path(ErrorKind::Missing, path, &predicate).with_source_id(node.source_id())
}

/// Words a check's refusal. The check's own reason is left out if it quotes a private value.
fn describe_refusal(reason: &str, place: &Place) -> String {
    let found = place.node.describe_with_origin();
    if quotes_private_value(reason, &place.node) {
        format!("is {found}, which its check refuses")
    } else if place.path.is_root() {
        format!("is refused by its check: {reason}")
    } else {
        format!("is {found}, which its check refuses: {reason}")
    }
}

fn quotes_private_value(reason: &str, node: &Node) -> bool {
    match &node.kind {
        Kind::List(items) => items.iter().any(|item| quotes_private_value(reason, item)),
        Kind::Map(map) => map
            .entries()
            .iter()
            .any(|entry| quotes_private_value(reason, &entry.node)),
        _ => node.is_private() && shares_a_word(reason, node.as_text().unwrap_or_default()),
    }
}

/// Compares word by word, since `{:?}` and the like change a value's quotes and line breaks.
fn shares_a_word(reason: &str, value: &str) -> bool {
    let is_punctuation = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
    let is_in_reason = |word: &[u8]| reason.as_bytes().windows(word.len()).any(|it| it == word);
    value
        .as_bytes()
        .split(is_punctuation)
        .any(|word| !word.is_empty() && is_in_reason(word))
}

/// `one of "a", "b"`.
pub(super) fn one_of(words: &[&str]) -> String {
    let mut text = String::from("one of");
    for (index, word) in words.iter().enumerate() {
        text.push_str(if index == 0 { " \"" } else { ", \"" });
        text.push_str(word);
        text.push('"');
    }
    text
}

impl de::Error for Failure {
    fn custom<T: Display>(reason: T) -> Self {
        Self::new(Cause::Custom(reason.to_string()))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::new(Cause::WrongType {
            expected: expected.to_string(),
            unwanted: Unwanted::from_serde(found),
        })
    }

    fn invalid_value(_found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::expected(&expected.to_string())
    }

    fn invalid_length(_length: usize, expected: &dyn Expected) -> Self {
        Self::expected(&expected.to_string())
    }

    fn unknown_variant(_variant: &str, expected: &'static [&'static str]) -> Self {
        Self::expected(&one_of(expected))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new(Cause::MissingField(field))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self.cause(), f)
    }
}

impl Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
