//! Documents: the values a source sends, and how bytes become them.

mod encoding;
mod parse;
#[doc(hidden)]
pub mod transform;

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::Value;

pub(crate) use parse::{parse, parse_to};

use crate::error::opaque_debug;
use crate::store::{Merger, Rule};
use crate::tree::{Node, Origin};
use crate::{Error, ErrorKind, Path};

pub(crate) const MAX_DEPTH: usize = 64;
/// For text that Milieu has written, in which documents lie at their paths and so deeper.
pub(crate) const ROOMY: usize = 4 * MAX_DEPTH;

/// The most bytes that a document, message or interpolated text may have.
///
/// It is 8 MiB unless [`Setup::size_limit`](crate::Setup::size_limit) says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SizeLimit(pub(crate) usize);

impl Default for SizeLimit {
    fn default() -> Self {
        Self(8 << 20)
    }
}

impl SizeLimit {
    /// A limit of this many bytes.
    pub const fn new(bytes: usize) -> Self {
        Self(bytes)
    }

    /// The limit in bytes.
    pub const fn bytes(self) -> usize {
        self.0
    }

    /// Refuses a size past the limit. Call it as bytes come in, so that the rest is never read.
    pub fn check(self, name: &str, size: usize) -> Result<(), Error> {
        if size <= self.0 {
            return Ok(());
        }
        let (amount, unit) = match self.0 % (1 << 20) {
            0 => (self.0 >> 20, "MiB"),
            _ => (self.0, "bytes"),
        };
        Err(unreadable(
            name,
            &format!("is larger than the limit of {amount} {unit}"),
        ))
    }
}

/// JSON values on their way into a layer, with the name of the URL, file or variable they came from.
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
    /// `None` for a value that is nested too deeply, which is an error once it is used.
    root: Option<Node>,
    pub(crate) name: Option<Arc<str>>,
}

opaque_debug!(Document);

impl Document {
    /// Reads a JSON object from UTF-8, or from UTF-16 with a byte-order mark. Comments and trailing
    /// commas are allowed. `name` stands in errors and explanations.
    ///
    /// The caller, who reads the bytes, applies the [`SizeLimit`].
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let text = Self::decode(name, bytes)?;
        if text.trim_ascii_start().starts_with('<') {
            let cause = "is an HTML page, not JSON (a server that cannot find a file often sends index.html)";
            return Err(unreadable(name, cause));
        }
        let document = Self::parse_value(name, &text)?;
        match document.root.as_ref().and_then(Node::as_map) {
            Some(_) => Ok(document),
            None => Err(unreadable(
                name,
                "does not hold a JSON object at its top level",
            )),
        }
    }

    /// Reads JSON text that holds a value of any kind, to be placed at a path.
    pub fn parse_value(name: &str, text: &str) -> Result<Self, Error> {
        match parse(text) {
            Ok(None) => Err(unreadable(
                name,
                "is empty; a document with no values is {}",
            )),
            Ok(root) => Ok(Self {
                root,
                name: Some(name.into()),
            }),
            Err(cause) => Err(unreadable(name, &cause)),
        }
    }

    /// The text in `bytes`, by the encoding rules of [`Document::parse`], for formats of your own.
    pub fn decode<'a>(name: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, Error> {
        encoding::decode(bytes).map_err(|cause| unreadable(name, &cause))
    }

    /// Says which URL, file or variable these values came from.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// These values, placed under `path`.
    #[must_use]
    pub fn placed_at(self, path: &Path) -> Self {
        let placed = self
            .into_named_node()
            .ok()
            .filter(|_| path.parts().len() <= MAX_DEPTH);
        Self {
            root: placed.map(|node| node.placed_at(path)),
            name: None,
        }
    }

    /// Lays `upper` over this document as one layer lies over another. Each value keeps its name.
    pub fn merge(self, upper: Document) -> Result<Self, Error> {
        let mut merger = Merger::new(Rule::default());
        let root = merger.merge(&self.into_named_node()?, &upper.into_named_node()?, None);
        match merger.conflicts.into_iter().next() {
            Some(conflict) => Err(conflict),
            None => Ok(Self::from_node(root)),
        }
    }

    /// The values.
    pub fn to_value(&self) -> Value {
        self.root.as_ref().map_or(Value::Null, Node::to_value)
    }

    /// Compact JSON, with keys sorted and numbers as they were written.
    pub fn to_json(&self) -> String {
        self.root
            .as_ref()
            .map_or_else(|| "null".into(), |root| root.to_json(false))
    }

    /// [`Document::to_json`], indented by two spaces.
    pub fn to_json_pretty(&self) -> String {
        self.root
            .as_ref()
            .map_or_else(|| "null".into(), |root| root.to_json(true))
    }

    /// [`Document::to_json`] in ASCII and with every `<` escaped, so that it can stand inside a
    /// `<script>` element of a page in any charset. This is the content of the inline block.
    pub fn to_inline_json(&self) -> String {
        let mut inline = String::new();
        for character in self.to_json().chars() {
            match character {
                '<' | '\x7f'.. => {
                    let units = character
                        .encode_utf16(&mut [0; 2])
                        .iter()
                        .map(|unit| format!("\\u{unit:04x}"))
                        .collect::<String>();
                    inline.push_str(&units);
                }
                _ => inline.push(character),
            }
        }
        inline
    }

    pub(crate) fn from_node(root: Node) -> Self {
        Self {
            root: Some(root),
            name: None,
        }
    }

    pub(crate) fn node(&self) -> Result<&Node, Error> {
        self.root.as_ref().ok_or_else(|| self.too_deep())
    }

    /// The tree, with `origin` on every node and this document's name where a node has none.
    pub(crate) fn into_node(mut self, origin: Origin) -> Result<Node, Error> {
        let mut root = self.root.take().ok_or_else(|| self.too_deep())?;
        root.stamp(&Arc::new(Origin {
            name: self.name,
            ..origin
        }));
        Ok(root)
    }

    pub(crate) fn rewritten(
        self,
        rewrite: &dyn Fn(Value) -> Result<Value, Error>,
    ) -> Result<Self, Error> {
        let before = self.node()?.to_value();
        let after = rewrite(before.clone())?;
        // Left as it is, the document keeps the name of each value and the digits of each number.
        Ok(if after == before {
            self
        } else {
            Self {
                name: self.name,
                ..after.into()
            }
        })
    }

    fn into_named_node(self) -> Result<Node, Error> {
        match self {
            Self {
                root: Some(root),
                name: None,
            } => Ok(root),
            _ => self.into_node(Origin::default()),
        }
    }

    fn too_deep(&self) -> Error {
        unreadable(
            self.name.as_deref().unwrap_or("the value"),
            "is nested more than 64 levels deep",
        )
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

pub(crate) fn unreadable(name: &str, cause: &str) -> Error {
    Error::of(ErrorKind::Document, format!("{name} {cause}"))
}

/// `at line 2, column 5`, with columns counted in characters and any kind of line end.
fn position(text: &[u8], offset: usize) -> String {
    let (mut line, mut column, mut previous) = (1_usize, 1_usize, 0);
    for &byte in text.iter().take(offset) {
        match byte {
            b'\n' if previous == b'\r' => {}
            b'\n' | b'\r' => (line, column) = (line + 1, 1),
            0x80..0xc0 => {}
            _ => column += 1,
        }
        previous = byte;
    }
    format!("at line {line}, column {column}")
}
