//! Wording values and keys for error messages, without giving a private value away.

use super::json::write_string;
use super::{Data, Entry, Node};
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::spelling::nearest;

/// The most characters of a value that an error quotes.
const MAX_QUOTED_CHARACTERS: usize = 60;
/// The most keys that an error lists.
const MAX_LISTED_KEYS: usize = 8;

impl Node {
    /// Says what this value is: `the text "lots"`, `a list`, `a private number`.
    pub fn describe(&self) -> String {
        let is_private = self.has_private_origin();
        let description = match &self.data {
            Data::Null | Data::Deleted | Data::OmittedFlag | Data::Vacant | Data::Probe => "null",
            Data::List(_) => "a list",
            Data::Map(_) => "an object",
            Data::Bool(_) if is_private => "a private boolean",
            Data::Number(_) if is_private => "a private number",
            Data::Text(_) if is_private => "a private text",
            Data::Bool(true) => "true",
            Data::Bool(false) => "false",
            Data::Number(digits) => {
                let (start, ellipsis) = shorten(digits);
                return format!("the number {start}{ellipsis}");
            }
            Data::Text(text) => {
                let (start, ellipsis) = shorten(text);
                let mut description = String::from("the text ");
                write_string(&mut description, start);
                return description + ellipsis;
            }
        };
        description.to_owned()
    }

    /// Says where this value came from: ` (set by APP_PORT)`, or with only the source's id,
    /// ` (set by "stage")`. It starts with a space, and is empty if the origin is not known.
    pub fn describe_origin(&self) -> String {
        match (self.source_id(), self.source_name()) {
            (Some(id), Some(name)) if id != name => format!(" (set by {name})"),
            (Some(only), _) | (None, Some(only)) => format!(" (set by \"{only}\")"),
            (None, None) => String::new(),
        }
    }

    /// [`Node::describe`], followed by [`Node::describe_origin`].
    pub fn describe_with_origin(&self) -> String {
        self.describe() + &self.describe_origin()
    }

    /// The origin of this value or, for an object, of the first value inside it. An object that
    /// environment variables have made is not itself set by any one of them.
    pub fn describe_first_origin(&self) -> String {
        match self.as_map().and_then(|map| map.entries().first()) {
            Some(first) => first.node.describe_first_origin(),
            None => self.describe_origin(),
        }
    }

    /// The value below this one whose key looks like a typo of the first key of `path` that is
    /// missing, with its own path.
    pub fn find_near_miss(&self, path: &Path) -> Option<(Path, &Node)> {
        let mut parent = self;
        let mut parent_path = Path::root();
        for segment in path.segments() {
            if let Some(child) = parent.child(segment).one() {
                parent = child;
                parent_path = parent_path.child(segment);
                continue;
            }
            let object = parent.as_map()?;
            let printable = object
                .entries()
                .iter()
                .filter(|it| !it.node.has_private_key());
            let key = nearest(segment, printable.map(|entry| &*entry.key))?;
            return Some((parent_path.child(key), &object.get(key)?.node));
        }
        None
    }
}

/// The error for a missing value, with the remark that `node` lies at the similar path `found`.
pub(crate) fn with_near_miss(missing: Error, found: &Path, node: &Node) -> Error {
    let origin = node.describe_first_origin();
    missing.with_remark(&format_args!("is \"{found}\"{origin} a typo of it?"))
}

/// The start of a long text and an ellipsis, or all of a short text and nothing.
fn shorten(text: &str) -> (&str, &'static str) {
    let mut rest = text.chars();
    for _ in 0..MAX_QUOTED_CHARACTERS {
        rest.next();
    }
    let start = text.get(..text.len() - rest.as_str().len());
    let ellipsis = if rest.as_str().is_empty() { "" } else { "…" };
    (start.unwrap_or_default(), ellipsis)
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
    ambiguity(name, &candidates, path)
}

/// The error for a read of `path` in which `name` could mean any of the [listed](list_keys) `candidates`.
pub(crate) fn ambiguity(name: &str, candidates: &str, path: &Path) -> Error {
    let predicate = format!("is ambiguous: \"{name}\" could mean any of {candidates}");
    Error::at_path(ErrorKind::Conflict, path, &predicate)
}
