//! Why a value could not be read as a type, on the way to becoming an [`Error`].

use std::fmt::{self, Debug, Display};

use serde::de::{self, Expected, Unexpected};

use super::complaints;
use super::reader::UnsetMark;
use crate::error::{Error, ErrorKind};
use crate::path::{LazyPath, Path};
use crate::value::{Data, Node, describe_ambiguity};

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
    /// Whether it took trials to find the failure.
    is_costly: bool,
    /// Words the cause. Structs and enums set one of their own, so that no other app links it.
    to_error: fn(&Cause, &Path, &Node, &str) -> Error,
}

#[derive(Clone)]
pub(super) struct Place {
    pub path: Path,
    /// The path with no private key in it.
    printable_path: Path,
    pub node: Node,
}

impl Place {
    pub fn new(path: LazyPath<'_>, node: &Node) -> Self {
        Self {
            path: path.to_path(),
            printable_path: path.to_printable_path(),
            node: node.clone(),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("expected {0}")]
    WrongType(String),
    /// Blank text stands where a number or a boolean is wanted.
    #[error("the text is empty")]
    Blank,
    #[error("\"{0}\" is not defined")]
    MissingField(&'static str),
    /// Two members are the same field, under its name and an alias.
    #[error("a field is set twice")]
    DuplicateField(&'static str),
    /// Several members are twins of the field's name.
    #[error("a field is ambiguous")]
    AmbiguousField(&'static str),
    #[error("unknown field")]
    UnknownField(UnknownName),
    #[error("unknown variant")]
    UnknownVariant(UnknownName),
    /// The message of a `Deserialize` implementation, which may quote the value.
    #[error("{0}")]
    Custom(String),
}

#[derive(Debug)]
pub(super) struct UnknownName {
    pub name: String,
    pub known: &'static [&'static str],
}

impl Failure {
    /// The field that is missing, if that is the failure.
    pub(crate) fn missing_field_name(&self) -> Option<&'static str> {
        match self.cause() {
            Cause::MissingField(field) => Some(field),
            _ => None,
        }
    }

    /// What the type expects, if the value is of another kind: `a whole number (u32)`.
    pub(crate) fn expectation(&self) -> Option<&str> {
        match self.cause() {
            Cause::WrongType(expected) => Some(expected),
            _ => None,
        }
    }

    /// Whether the type's own code has refused the value, in words of its own.
    pub(crate) fn is_custom(&self) -> bool {
        matches!(self.cause(), Cause::Custom(_))
    }

    /// Whether two members are the same field, under its name and an alias.
    pub(crate) fn is_duplicate(&self) -> bool {
        matches!(self.cause(), Cause::DuplicateField(_))
    }

    /// The member that a struct denies, if that is the failure.
    pub(crate) fn unknown_field_name(&self) -> Option<&str> {
        match self.cause() {
            Cause::UnknownField(unknown) => Some(&unknown.name),
            _ => None,
        }
    }

    /// How many segments the path of the value at fault has.
    pub(crate) fn depth(&self) -> usize {
        self.path().map_or(0, Path::depth)
    }

    pub(super) fn new(cause: Cause) -> Self {
        Self(Box::new(Details {
            cause,
            place: None,
            unset_mark: None,
            note: "",
            is_costly: false,
            to_error: error_about_value,
        }))
    }

    pub(super) fn is_costly(&self) -> bool {
        self.0.is_costly
    }

    pub(super) fn mark_as_costly(&mut self) {
        self.0.is_costly = true;
    }

    pub(super) fn about_name(cause: Cause) -> Self {
        let mut failure = Self::new(cause);
        failure.0.to_error = error_about_name;
        failure
    }

    pub(super) fn expected(expected: &str) -> Self {
        Self::new(Cause::WrongType(expected.into()))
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

    pub(super) fn set_cause(&mut self, cause: Cause) {
        self.0.cause = cause;
    }

    pub(crate) fn into_error(self) -> Error {
        let details = &*self.0;
        let root = Path::root();
        let null = Node::new(Data::Null);
        let (path, node) = match &details.place {
            Some(place) => (&place.printable_path, &place.node),
            None => (&root, &null),
        };
        (details.to_error)(&details.cause, path, node, details.note)
    }
}

/// The error for a cause that any type can have.
fn error_about_value(cause: &Cause, path: &Path, node: &Node, note: &str) -> Error {
    let found = node.describe_with_origin();
    let predicate = match cause {
        Cause::Blank => return not_defined(path, Some(node)),
        Cause::WrongType(expected) => format!("should be {expected}, but is {found}{note}"),
        Cause::Custom(reason) if !node.is_private() => {
            format!("is {found}, which its type does not accept: {reason}{note}")
        }
        _ => format!("is {found}, which its type does not accept{note}"),
    };
    Error::at_path(ErrorKind::Value, path, &predicate).with_source_id(node.source_id())
}

/// The error for a cause that is about the name of a field or variant.
fn error_about_name(cause: &Cause, path: &Path, node: &Node, note: &str) -> Error {
    match cause {
        Cause::MissingField(field) => not_defined(&path.child(field), node.child(field).one()),
        Cause::AmbiguousField(field) => describe_ambiguity(node, field, &path.child(field)),
        Cause::DuplicateField(field) => {
            let predicate = format!("sets \"{field}\" twice, under two names");
            Error::at_path(ErrorKind::Value, path, &predicate).with_source_id(node.source_id())
        }
        Cause::UnknownField(unknown) => {
            let member = node.child(&unknown.name).one().unwrap_or(node);
            unknown_member(path, &unknown.name, member, unknown.known)
        }
        Cause::UnknownVariant(unknown) => {
            error_about_value(&Cause::WrongType(one_of(unknown.known)), path, node, note)
        }
        _ => error_about_value(cause, path, node, note),
    }
}

/// The error for a value that is not of the `expected` kind.
pub(crate) fn wrong_type(path: LazyPath<'_>, node: &Node, expected: &str) -> Error {
    let mut failure = Failure::expected(expected);
    failure.set_place(Place::new(path, node));
    failure.into_error()
}

/// The error for a member that the struct at `path` denies.
pub(crate) fn unknown_member(path: &Path, key: &str, member: &Node, fields: &[&str]) -> Error {
    let origin = member.describe_origin();
    let fields = one_of(fields);
    let predicate = if member.has_private_key() {
        format!("has a member with a private key{origin}, which is not {fields}")
    } else {
        format!("has the unknown member \"{key}\"{origin}, which is not {fields}")
    };
    Error::at_path(ErrorKind::Value, path, &predicate).with_source_id(member.source_id())
}

/// The error for a value that is not set. `node` is the `null` or blank text that stands there.
pub(crate) fn not_defined(path: &Path, node: Option<&Node>) -> Error {
    let Some(node) = node.filter(|node| !node.is_omitted_flag()) else {
        return Error::missing(path);
    };
    let what = if node.is_null() { "null" } else { "empty" };
    let predicate = format!("is not defined: it is {what}{}", node.describe_origin());
    Error::at_path(ErrorKind::Missing, path, &predicate).with_source_id(node.source_id())
}

/// `one of "a", "b"`.
pub(crate) fn one_of(words: &[&str]) -> String {
    one_of_lists(&[words])
}

/// [`one_of`] the words of several lists.
pub(super) fn one_of_lists(lists: &[&[&str]]) -> String {
    let mut text = String::from("one of");
    let mut separator = " \"";
    for words in lists {
        for word in *words {
            text.push_str(separator);
            text.push_str(word);
            text.push('"');
            separator = ", \"";
        }
    }
    text
}

impl de::Error for Failure {
    fn custom<T: Display>(reason: T) -> Self {
        Self::new(Cause::Custom(reason.to_string()))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let expected = expected.to_string();
        complaints::note(found, &expected);
        Self::new(Cause::WrongType(expected))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn invalid_length(_length: usize, expected: &dyn Expected) -> Self {
        Self::expected(&expected.to_string())
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        complaints::note(Unexpected::Str(name), "");
        let name = name.to_owned();
        Self::about_name(Cause::UnknownVariant(UnknownName { name, known }))
    }

    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        let name = name.to_owned();
        Self::about_name(Cause::UnknownField(UnknownName { name, known }))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::about_name(Cause::DuplicateField(field))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::about_name(Cause::MissingField(field))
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
