//! Wording values and keys for error messages, without giving a private value away.

use super::json::write_string;
use super::{Entry, Kind, Node};
use crate::error::{Error, ErrorKind};
use crate::path::Path;

/// The most characters of a value that an error quotes.
const MAX_QUOTED_CHARACTERS: usize = 60;
/// The most keys that an error lists.
const MAX_LISTED_KEYS: usize = 8;

impl Node {
    /// Says what this value is: `the text "lots"`, `a list`, `a private number`.
    pub fn describe(&self) -> String {
        let is_private = self.has_private_origin();
        let description = match &self.kind {
            Kind::Null | Kind::Removed | Kind::Probe => "null",
            Kind::List(_) => "a list",
            Kind::Map(_) => "an object",
            Kind::Bool(_) if is_private => "a private boolean",
            Kind::Number(_) if is_private => "a private number",
            Kind::Text(_) if is_private => "a private text",
            Kind::Bool(true) => "true",
            Kind::Bool(false) => "false",
            Kind::Number(digits) => {
                let (start, ellipsis) = shorten(digits);
                return format!("the number {start}{ellipsis}");
            }
            Kind::Text(text) => {
                let (start, ellipsis) = shorten(text);
                let mut description = String::from("the text ");
                write_string(&mut description, start);
                return description + ellipsis;
            }
        };
        description.to_owned()
    }

    /// Says where this value came from: ` (set by APP_PORT in "variables")`. It starts with a
    /// space, and is empty if the origin is not known.
    pub fn describe_origin(&self) -> String {
        match (self.source_id(), self.source_name()) {
            (Some(id), Some(name)) if id != name => format!(" (set by {name} in \"{id}\")"),
            (Some(only), _) | (None, Some(only)) => format!(" (set by \"{only}\")"),
            (None, None) => String::new(),
        }
    }

    /// [`Node::describe`], followed by [`Node::describe_origin`].
    pub fn describe_with_origin(&self) -> String {
        self.describe() + &self.describe_origin()
    }
}

/// The start of a long text and an ellipsis, or all of a short text and nothing.
fn shorten(text: &str) -> (&str, &'static str) {
    match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
        Some((end, _)) => (text.get(..end).unwrap_or_default(), "…"),
        None => (text, ""),
    }
}

/// The first few keys, quoted and separated by commas.
pub(crate) fn list_keys(entries: &mut dyn Iterator<Item = &Entry>) -> String {
    let mut list = String::new();
    for (index, entry) in entries.enumerate() {
        if index == MAX_LISTED_KEYS {
            return list + " and more";
        }
        if index > 0 {
            list.push_str(", ");
        }
        write_string(&mut list, &entry.key);
    }
    list
}

/// The error for a read of `path` in which `name` matches several keys of `object`.
pub(crate) fn describe_ambiguity(object: &Node, name: &str, path: &Path) -> Error {
    let candidates = match object.as_map() {
        Some(map) => list_keys(&mut map.twins(name)),
        None => String::new(),
    };
    let predicate = format!("is ambiguous: \"{name}\" could mean any of {candidates}");
    Error::at_path(ErrorKind::Conflict, path, &predicate)
}
