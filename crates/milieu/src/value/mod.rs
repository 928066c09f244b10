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

pub(crate) use describe::{ambiguity, describe_ambiguity, list_keys, with_near_miss};
pub(crate) use index::Index;
pub(crate) use map::{Entry, Found, Map, Overlay};
pub(crate) use origin::{LayerId, Origin};

use crate::error::Error;
use crate::path::{LazyPath, Path, parse_index};
use crate::text::SharedStr;

/// One value, and where it came from.
#[derive(Clone)]
pub(crate) struct Node {
    pub data: Data,
    /// `None` until the value is given a name or is put in a layer.
    pub origin: Option<Arc<Origin>>,
}

#[derive(Clone)]
pub(crate) enum Data {
    Null,
    Bool(bool),
    /// A number as it was written. No digit is lost, and only an app that reads a float pays for
    /// the code that parses one.
    Number(SharedStr),
    Text(SharedStr),
    List(Arc<Vec<Node>>),
    Map(Map),
    /// The mark of a deletion in the app's writes, which hides the value in the layers below. The
    /// merged view never holds one.
    Deleted,
    /// A flag that its service has left out because it is off. It reads as `false`, and as "not
    /// set" for every other type. No tree holds one; see [`Map::omits_off_flags`].
    OmittedFlag,
    /// Keeps the position of a member or item that has been taken out, while its tree is changed.
    Vacant,
    /// A value that no type accepts. No layer holds one. It is handed to a type only to see what
    /// the type asks for in its place.
    Probe,
}

static OMITTED_FLAG: Node = Node::new(Data::OmittedFlag);

impl Node {
    pub const fn new(data: Data) -> Self {
        Self { data, origin: None }
    }

    /// An object with no members.
    pub fn empty() -> Self {
        Self::new(Data::Map(Map::default()))
    }

    /// Another value with this one's origin.
    pub fn with_data(&self, data: Data) -> Self {
        Self {
            data,
            origin: self.origin.clone(),
        }
    }

    /// An object with one member.
    pub fn object_of(key: &str, member: Node) -> Self {
        let mut map = Map::default();
        map.insert(key.into(), member);
        Self::new(Data::Map(map))
    }

    pub fn as_map(&self) -> Option<&Map> {
        match &self.data {
            Data::Map(map) => Some(map),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Node]> {
        match &self.data {
            Data::List(items) => Some(items),
            _ => None,
        }
    }

    /// A text, or a number or boolean as it was written.
    pub fn as_text(&self) -> Option<&str> {
        match &self.data {
            Data::Text(text) | Data::Number(text) => Some(text),
            Data::Bool(true) => Some("true"),
            Data::Bool(false) => Some("false"),
            _ => None,
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.data, Data::Map(_))
    }

    pub fn is_null(&self) -> bool {
        matches!(self.data, Data::Null)
    }

    pub fn is_deleted(&self) -> bool {
        matches!(self.data, Data::Deleted)
    }

    pub fn is_omitted_flag(&self) -> bool {
        matches!(self.data, Data::OmittedFlag)
    }

    /// Whether this only marks that there is no value.
    pub fn is_absent(&self) -> bool {
        matches!(self.data, Data::Deleted | Data::OmittedFlag | Data::Vacant)
    }

    pub fn is_vacant(&self) -> bool {
        matches!(self.data, Data::Vacant)
    }

    pub fn is_probe(&self) -> bool {
        matches!(self.data, Data::Probe)
    }

    /// Whether this is a text that is empty or holds only white space.
    pub fn is_blank(&self) -> bool {
        matches!(&self.data, Data::Text(text) if text.trim_ascii().is_empty())
    }

    /// The member or list item that a path segment names.
    pub fn child(&self, segment: &str) -> Found<&Node> {
        match &self.data {
            Data::Map(map) => map.find(segment).map(|entry| &entry.node),
            Data::List(items) => match parse_index(segment).and_then(|index| items.get(index)) {
                Some(item) => Found::One(item),
                None => Found::None,
            },
            _ => Found::None,
        }
    }

    /// The members of an object, or the items of a list under their indexes. `None` for a scalar.
    pub fn children(&self) -> Option<Vec<(String, &Node)>> {
        let mut children = Vec::new();
        match &self.data {
            Data::Map(map) => {
                for entry in map.entries() {
                    children.push((entry.key.to_string(), &entry.node));
                }
            }
            Data::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    children.push((index.to_string(), item));
                }
            }
            _ => return None,
        }
        Some(children)
    }

    /// Calls `visit` with each value at or below this one that is no object. This one lies at `path`.
    #[cfg(not(target_family = "wasm"))]
    pub fn for_each_value(&self, path: &Path, visit: &mut dyn FnMut(&Path, &Node)) {
        let Some(object) = self.as_map() else {
            return visit(path, self);
        };
        for entry in object.entries() {
            entry.node.for_each_value(&path.child(&entry.key), visit);
        }
    }

    /// [`Node::child`], with several matching keys as an error about `path`.
    pub fn unambiguous_child(&self, segment: &str, path: &Path) -> Result<Option<&Node>, Error> {
        match self.child(segment) {
            Found::None => Ok(None),
            Found::One(child) => Ok(Some(child)),
            Found::Several => Err(describe_ambiguity(self, segment, path)),
        }
    }

    /// The entry of an object that `name` means. Several matching keys are an error about `path`.
    pub fn unambiguous_member(
        &self,
        name: &str,
        path: LazyPath<'_>,
    ) -> Result<Option<&Entry>, Error> {
        match self
            .as_map()
            .map_or(Found::None, |object| object.find(name))
        {
            Found::Several => Err(describe_ambiguity(self, name, &path.to_printable_path())),
            found => Ok(found.one()),
        }
    }

    /// The value at `path` below this one. A segment that matches several keys is an error.
    pub fn find(&self, path: &Path) -> Result<Option<&Node>, Error> {
        let node = self.find_or_omitted_flag(path)?;
        Ok(node.filter(|node| !node.is_absent()))
    }

    /// [`Node::find`] for callers that treat an ambiguous path as leading nowhere.
    pub fn get(&self, path: &Path) -> Option<&Node> {
        self.find(path).ok().flatten()
    }

    /// Like [`Node::find`], but a flag that its service has left out gives [`Data::OmittedFlag`].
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
        let has_same_content = match (&self.data, &other.data) {
            (Data::Null, Data::Null) | (Data::Deleted, Data::Deleted) => true,
            (Data::Bool(a), Data::Bool(b)) => a == b,
            (Data::Number(a), Data::Number(b)) | (Data::Text(a), Data::Text(b)) => a == b,
            (Data::List(a), Data::List(b)) => Arc::ptr_eq(a, b) || a == b,
            (Data::Map(a), Data::Map(b)) => a == b,
            _ => false,
        };
        has_same_content && self.origin == other.origin
    }
}
