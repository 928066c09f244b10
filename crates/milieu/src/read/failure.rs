//! Why a value could not be read as a type, on its way to becoming an [`Error`].

use std::fmt::{self, Debug, Display};

use serde::de::{self, Expected, Unexpected};

use super::hidden::Clue;
use crate::tree::{Kind, Node};
use crate::{Error, ErrorKind, Path};

/// The error type of [`Reader`](super::Reader). It keeps no value in its text, since the value
/// may be private.
pub struct Failure(pub(super) Box<Details>);

pub(super) struct Details {
    pub cause: Cause,
    /// The innermost value that was being read.
    pub place: Option<(Path, Node)>,
    /// The position in the type that cannot take `null`, or blank text, as a value.
    pub unset: Option<u32>,
    pub note: &'static str,
}

pub(super) enum Cause {
    Expected(String, Clue),
    /// Blank text where a number or boolean is wanted.
    Blank,
    Missing(&'static str),
    /// From a `Deserialize` implementation, which may quote the value.
    Foreign(String),
    /// From a check of the app's own, with the function that words it for this value and path.
    Refused(String, fn(&str, &Node, &Path) -> String),
    Whole(Error),
}

impl Failure {
    pub(super) fn new(cause: Cause) -> Self {
        Self(Box::new(Details {
            cause,
            place: None,
            unset: None,
            note: "",
        }))
    }

    pub(super) fn expected(what: &str) -> Self {
        Self::new(Cause::Expected(what.into(), Clue::None))
    }

    /// A check of the app's own has refused the value.
    pub fn refused(reason: impl Display) -> Self {
        Self::new(Cause::Refused(reason.to_string(), refusal))
    }

    /// Whether the value at `path` itself, not one inside it, counts as not set.
    pub(super) fn is_unset_at(&self, path: &Path) -> bool {
        self.0.unset.is_some()
            && self
                .0
                .place
                .as_ref()
                .is_some_and(|(place, _)| place == path)
    }

    pub(super) fn into_error(self) -> Error {
        let Details {
            cause, place, note, ..
        } = *self.0;
        let (path, node) = place.unwrap_or_else(|| (Path::root(), Node::new(Kind::Null)));
        let found = node.description() + &node.attribution();
        let predicate = match cause {
            Cause::Whole(error) => return error,
            Cause::Missing(field) => {
                return not_defined(&path.child(field), node.child(field).ok().flatten());
            }
            Cause::Blank => return not_defined(&path, Some(&node)),
            Cause::Expected(expected, _) => format!("should be {expected}, but is {found}{note}"),
            Cause::Foreign(_) if node.is_private() => {
                format!("is {found}, which its type does not accept{note}")
            }
            Cause::Foreign(reason) => {
                format!("is {found}, which its type does not accept: {reason}{note}")
            }
            Cause::Refused(reason, word) => word(&reason, &node, &path),
        };
        Error::about(ErrorKind::Value, &path, &predicate).blaming(node.source_id())
    }
}

/// `node` is the `null` or blank text that stands there, if any.
pub(crate) fn not_defined(path: &Path, node: Option<&Node>) -> Error {
    let Some(node) = node.filter(|node| !matches!(node.kind, Kind::Removed)) else {
        return Error::missing(path);
    };
    let what = if node.is_null() { "null" } else { "empty" };
    let predicate = format!("is not defined: it is {what}{}", node.attribution());
    Error::about(ErrorKind::Missing, path, &predicate).blaming(node.source_id())
}

fn refusal(reason: &str, node: &Node, path: &Path) -> String {
    let found = node.description() + &node.attribution();
    match (quotes_private(reason, node), path.is_root()) {
        (true, _) => format!("is {found}, which its check refuses"),
        (false, true) => format!("is refused by its check: {reason}"),
        (false, false) => format!("is {found}, which its check refuses: {reason}"),
    }
}

fn quotes_private(reason: &str, node: &Node) -> bool {
    match (&node.kind, node.as_text().map(str::trim_ascii)) {
        (Kind::List(items), _) => items.iter().any(|item| quotes_private(reason, item)),
        (Kind::Map(map), _) => map.iter().any(|entry| quotes_private(reason, &entry.node)),
        // Word by word, since `{:?}` and the like change quotes and line breaks.
        (_, Some(text)) if node.is_private() => {
            let mut words = text
                .as_bytes()
                .split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric());
            words.any(|word| {
                !word.is_empty()
                    && reason
                        .as_bytes()
                        .windows(word.len())
                        .any(|part| part == word)
            })
        }
        _ => false,
    }
}

impl de::Error for Failure {
    fn custom<T: Display>(reason: T) -> Self {
        Self::new(Cause::Foreign(reason.to_string()))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::new(Cause::Expected(expected.to_string(), Clue::of(found)))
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
        Self::new(Cause::Missing(field))
    }
}

pub(super) fn one_of(words: &[&str]) -> String {
    let mut text = String::from("one of");
    for (index, word) in words.iter().enumerate() {
        text.push_str(if index == 0 { " \"" } else { ", \"" });
        text.push_str(word);
        text.push('"');
    }
    text
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.cause {
            Cause::Expected(what, _) => write!(f, "expected {what}"),
            Cause::Blank => f.write_str("the text is empty"),
            Cause::Missing(field) => write!(f, "\"{field}\" is not defined"),
            Cause::Foreign(reason) | Cause::Refused(reason, _) => f.write_str(reason),
            Cause::Whole(error) => Display::fmt(error, f),
        }
    }
}

impl Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
