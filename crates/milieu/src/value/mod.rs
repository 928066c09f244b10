//! The tree of values that documents, layers and the merged view are made of.
//!
//! A [`Node`] is a JSON value with an [`Origin`]. Lists and objects lie behind an `Arc`, so a clone
//! costs a pointer copy, and a change copies only the lists and objects on the way to it.

mod describe;
mod edit;
mod index;
mod json;
mod map;
mod origin;

use std::sync::Arc;

pub(crate) use describe::{describe_ambiguity, list_keys, with_near_miss};
pub(crate) use index::Index;
pub(crate) use map::{Entry, Found, Map, Overlay};
pub(crate) use origin::{LayerId, Origin};

use crate::error::Error;
use crate::path::{Path, parse_index};
use crate::text::SharedStr;

/// One value, and where it came from.
#[derive(Clone)]
pub(crate) struct Node {
    pub kind: Kind,
    /// `None` until the value is given a name or is put in a layer.
    pub origin: Option<Arc<Origin>>,
}

#[derive(Clone)]
pub(crate) enum Kind {
    Null,
    Bool(bool),
    /// A number as it was written. No digit is lost, and only an app that reads a float pays for
    /// the code that parses one.
    Number(SharedStr),
    Text(SharedStr),
    List(Arc<Vec<Node>>),
    Map(Map),
    /// The mark of a deletion, which hides the value in the layers below. The merged view never
    /// holds one. A reader meets it only as [`OMITTED_FLAG`].
    Removed,
    /// A value that no type accepts. No layer holds one. It is handed to a type only to see what
    /// the type asks for in its place.
    Probe,
}

/// Stands for a flag that its service has left out because it is off. It reads as `false`, and as
/// "not set" for every other type. See [`Map::omits_off_flags`].
static OMITTED_FLAG: Node = Node::new(Kind::Removed);

impl Node {
    pub const fn new(kind: Kind) -> Self {
        Self { kind, origin: None }
    }

    /// An object with no members.
    pub fn empty() -> Self {
        Self::new(Kind::Map(Map::default()))
    }

    /// Another value with this one's origin.
    pub fn with_kind(&self, kind: Kind) -> Self {
        Self {
            kind,
            origin: self.origin.clone(),
        }
    }

    /// An object with one member.
    pub fn object_of(key: &str, member: Node) -> Self {
        let mut map = Map::default();
        map.insert(key.into(), member);
        Self::new(Kind::Map(map))
    }

    pub fn as_map(&self) -> Option<&Map> {
        match &self.kind {
            Kind::Map(map) => Some(map),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Node]> {
        match &self.kind {
            Kind::List(items) => Some(items),
            _ => None,
        }
    }

    /// A text, or a number or boolean as it was written.
    pub fn as_text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Text(text) | Kind::Number(text) => Some(text),
            Kind::Bool(true) => Some("true"),
            Kind::Bool(false) => Some("false"),
            _ => None,
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.kind, Kind::Map(_))
    }

    pub fn is_null(&self) -> bool {
        matches!(self.kind, Kind::Null)
    }

    pub fn is_removed(&self) -> bool {
        matches!(self.kind, Kind::Removed)
    }

    pub fn is_probe(&self) -> bool {
        matches!(self.kind, Kind::Probe)
    }

    /// Whether this is a text that is empty or holds only white space.
    pub fn is_blank(&self) -> bool {
        matches!(&self.kind, Kind::Text(text) if text.trim_ascii().is_empty())
    }

    /// The member or list item that a path segment names.
    pub fn child(&self, segment: &str) -> Found<&Node> {
        match &self.kind {
            Kind::Map(map) => map.find(segment).map(|entry| &entry.node),
            Kind::List(items) => match parse_index(segment).and_then(|index| items.get(index)) {
                Some(item) => Found::One(item),
                None => Found::None,
            },
            _ => Found::None,
        }
    }

    /// The members of an object, or the items of a list under their indexes. `None` for a scalar.
    pub fn children(&self) -> Option<Vec<(String, &Node)>> {
        let mut children = Vec::new();
        match &self.kind {
            Kind::Map(map) => {
                for entry in map.entries() {
                    children.push((entry.key.to_string(), &entry.node));
                }
            }
            Kind::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    children.push((index.to_string(), item));
                }
            }
            _ => return None,
        }
        Some(children)
    }

    /// [`Node::child`], with several matching keys as an error about `path`.
    pub fn unambiguous_child(&self, segment: &str, path: &Path) -> Result<Option<&Node>, Error> {
        match self.child(segment) {
            Found::None => Ok(None),
            Found::One(child) => Ok(Some(child)),
            Found::Several => Err(describe_ambiguity(self, segment, path)),
        }
    }

    /// The value at `path` below this one. A segment that matches several keys is an error.
    pub fn find(&self, path: &Path) -> Result<Option<&Node>, Error> {
        let node = self.find_or_omitted_flag(path)?;
        Ok(node.filter(|node| !node.is_removed()))
    }

    /// [`Node::find`] for callers that treat an ambiguous path as leading nowhere.
    pub fn get(&self, path: &Path) -> Option<&Node> {
        self.find(path).ok().flatten()
    }

    /// Like [`Node::find`], but a flag that its service has left out gives [`OMITTED_FLAG`].
    pub fn find_or_omitted_flag(&self, path: &Path) -> Result<Option<&Node>, Error> {
        let mut node = self;
        for segment in path.segments() {
            let child = node.unambiguous_child(segment, path)?;
            match child.or_else(|| node.omitted_flag()) {
                Some(child) => node = child,
                None => return Ok(None),
            }
        }
        Ok(Some(node))
    }

    /// The value of any member that this object lacks, if the object holds a service's flags.
    pub fn omitted_flag(&self) -> Option<&'static Node> {
        self.as_map()?.omitted_flag()
    }
}

impl Map {
    /// See [`Node::omitted_flag`].
    pub fn omitted_flag(&self) -> Option<&'static Node> {
        if self.omits_off_flags {
            Some(&OMITTED_FLAG)
        } else {
            None
        }
    }
}

/// Nodes are equal if they hold the same values, in the same order and from the same origins.
/// Lists and objects that two nodes share are not walked.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        let has_same_content = match (&self.kind, &other.kind) {
            (Kind::Null, Kind::Null) | (Kind::Removed, Kind::Removed) => true,
            (Kind::Bool(a), Kind::Bool(b)) => a == b,
            (Kind::Number(a), Kind::Number(b)) | (Kind::Text(a), Kind::Text(b)) => a == b,
            (Kind::List(a), Kind::List(b)) => Arc::ptr_eq(a, b) || a == b,
            (Kind::Map(a), Kind::Map(b)) => a == b,
            _ => false,
        };
        has_same_content && self.origin == other.origin
    }
}
