//! Documents: the values that a source sends, and how bytes become them.

mod encoding;
#[cfg(not(target_family = "wasm"))]
mod marks;
mod parse;
mod position;
mod reshape;

use std::borrow::Cow;
use std::fmt::Display;
use std::sync::Arc;

use serde_json::Value;

pub(crate) use parse::parse_json;
pub use reshape::TextReplacement;

use crate::debug::opaque_debug;
use crate::error::{Error, ErrorKind};
use crate::path::{MAX_DEPTH, Path};
use crate::value::{Node, Origin};

/// The most levels of JSON that Milieu itself has written, such as a cache entry. Documents lie
/// at their paths in there, so they are deeper than when they were sent.
pub(crate) const MAX_STORED_DEPTH: usize = 4 * MAX_DEPTH;

/// JSON values on their way into a layer, with the name of the URL, file or environment variable
/// that they came from.
///
/// Use it in a [`Source`](crate::Source) of your own. Unlike a [`Value`], a document keeps the
/// order of keys and the digits of numbers, and parsing one adds nothing to the bundle size.
///
/// ```
/// use milieu::{Document, json};
///
/// let document = Document::parse("config.json", b"{ \"pageSize\": 12, /* a page */ }")?;
/// assert_eq!(document.to_value(), json!({ "pageSize": 12 }));
///
/// let error = Document::parse("config.json", b"<!DOCTYPE html>").unwrap_err();
/// assert!(error.to_string().starts_with("config.json is an HTML page"));
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone)]
pub struct Document {
    /// `None` for a value that is nested too deeply. `From<Value>` cannot fail, so the error comes
    /// when the document is used.
    root: Option<Node>,
    name: Option<Arc<str>>,
}

opaque_debug!(Document);

/// Each message is the rest of a sentence that starts with the document's name.
#[derive(Debug, thiserror::Error)]
enum DocumentError {
    #[error("is an HTML page, not JSON (a server that cannot find a file often sends index.html)")]
    Html,
    #[error("does not hold a JSON object at its top level")]
    NotAnObject,
    #[error("is empty; a document with no values is {{}}")]
    Empty,
    #[error("is nested more than 64 levels deep")]
    TooDeep,
}

fn unreadable(name: &str, cause: &dyn Display) -> Error {
    Error::with_kind(ErrorKind::Document, &format_args!("{name} {cause}"))
}

impl Document {
    /// Reads a JSON object from UTF-8, or from UTF-16 with a byte-order mark. Comments and trailing
    /// commas are allowed. `name` stands in errors and explanations.
    ///
    /// The caller, who reads the bytes, applies the [`SizeLimit`](crate::SizeLimit).
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let text = Self::decode(name, bytes)?;
        if text.trim_ascii_start().starts_with('<') {
            return Err(unreadable(name, &DocumentError::Html));
        }
        Self::parse_object(name, &text, MAX_DEPTH)
    }

    /// Reads JSON text that holds a value of any kind, to be placed at a path.
    pub fn parse_value(name: &str, text: &str) -> Result<Self, Error> {
        Self::parse_text(name, text, MAX_DEPTH)
    }

    /// The text in `bytes`, by the encoding rules of [`Document::parse`], for formats of your own.
    pub fn decode<'a>(name: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, Error> {
        encoding::decode(bytes).map_err(|cause| unreadable(name, &cause))
    }

    /// Says which URL, file or environment variable these values came from.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        self.name = Some(name.into());
        self
    }

    /// These values, placed under `path`.
    #[must_use]
    pub fn placed_at(self, path: &Path) -> Self {
        match self.into_named_node() {
            Ok(node) if path.depth() <= MAX_DEPTH => Self::from_node(node.placed_at(path)),
            _ => Self {
                root: None,
                name: None,
            },
        }
    }

    /// The values.
    pub fn to_value(&self) -> Value {
        self.root.as_ref().map_or(Value::Null, Node::to_value)
    }

    /// Compact JSON, with keys sorted and numbers as they were written.
    pub fn to_json(&self) -> String {
        match &self.root {
            Some(root) => root.to_json(),
            None => "null".into(),
        }
    }

    /// [`Document::to_json`], indented by two spaces.
    pub fn to_json_pretty(&self) -> String {
        match &self.root {
            Some(root) => root.to_json_pretty(),
            None => "null".into(),
        }
    }

    /// [`Document::to_json`] in ASCII and with every `<` escaped, so that it can stand inside a
    /// `<script>` element of a page in any charset. This is the content of the inline block.
    pub fn to_inline_json(&self) -> String {
        let json = self.to_json();
        if json.bytes().all(|byte| byte != b'<' && byte < 0x7f) {
            return json;
        }
        let mut inline = String::with_capacity(json.len());
        for character in json.chars() {
            if character != '<' && character < '\x7f' {
                inline.push(character);
                continue;
            }
            for unit in character.encode_utf16(&mut [0; 2]) {
                inline.push_str(&format!("\\u{unit:04x}"));
            }
        }
        inline
    }

    pub(crate) fn parse_object(name: &str, text: &str, max_depth: usize) -> Result<Self, Error> {
        let document = Self::parse_text(name, text, max_depth)?;
        if !document.node()?.is_map() {
            return Err(unreadable(name, &DocumentError::NotAnObject));
        }
        Ok(document)
    }

    fn parse_text(name: &str, text: &str, max_depth: usize) -> Result<Self, Error> {
        match parse_json(text, max_depth) {
            Ok(Some(root)) => Ok(Self::from_node(root).named(name)),
            Ok(None) => Err(unreadable(name, &DocumentError::Empty)),
            Err(cause) => Err(unreadable(name, &cause)),
        }
    }

    pub(crate) fn from_node(root: Node) -> Self {
        Self {
            root: Some(root),
            name: None,
        }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn node(&self) -> Result<&Node, Error> {
        self.root.as_ref().ok_or_else(|| self.too_deep())
    }

    /// The tree, with `origin` on every value, and this document's name on each that has no name.
    pub(crate) fn into_node(mut self, origin: Origin) -> Result<Node, Error> {
        let Some(mut root) = self.root.take() else {
            return Err(self.too_deep());
        };
        root.set_origin(&Arc::new(Origin {
            name: self.name,
            ..origin
        }));
        Ok(root)
    }

    /// The tree, with this document's name moved onto its values, so that it outlasts a merge.
    pub(crate) fn into_named_node(self) -> Result<Node, Error> {
        match self {
            Self {
                root: Some(root),
                name: None,
            } => Ok(root),
            _ => self.into_node(Origin::default()),
        }
    }

    /// The document that results from passing its values through a function of the app's.
    pub(crate) fn rewritten(
        self,
        rewrite: &dyn Fn(Value) -> Result<Value, Error>,
    ) -> Result<Self, Error> {
        let before = self.node()?.to_value();
        let after = rewrite(before.clone())?;
        if after == before {
            // The original keeps the name of each value and the digits of each number.
            return Ok(self);
        }
        Ok(Self {
            root: Node::from_value(&after),
            name: self.name,
        })
    }

    fn too_deep(&self) -> Error {
        unreadable(self.name().unwrap_or("the value"), &DocumentError::TooDeep)
    }
}

impl Default for Document {
    /// An empty object.
    fn default() -> Self {
        Self::from_node(Node::empty())
    }
}

impl From<Value> for Document {
    fn from(value: Value) -> Self {
        Self::from(&value)
    }
}

impl From<&Value> for Document {
    fn from(value: &Value) -> Self {
        Self {
            root: Node::from_value(value),
            name: None,
        }
    }
}
