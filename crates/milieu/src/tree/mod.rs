//! The immutable tree that layers and the merged view are made of.

mod edit;
mod json;
mod map;
mod origin;

use std::sync::Arc;

#[cfg(not(target_family = "wasm"))]
pub(crate) use map::Union;
pub(crate) use map::{Builder, Entry, Found, Map, Mode};
pub(crate) use origin::Origin;

use crate::path::index_of;
use crate::{Error, ErrorKind, Path};

/// A key, a text or a number. Natively a short one needs no allocation; in a browser the code for that costs more than it saves.
#[cfg(not(target_family = "wasm"))]
pub(crate) type Str = ecow::EcoString;
#[cfg(target_family = "wasm")]
pub(crate) type Str = Arc<str>;

#[derive(Clone)]
pub(crate) struct Node {
    pub kind: Kind,
    pub origin: Option<Arc<Origin>>,
}

#[derive(Clone)]
pub(crate) enum Kind {
    Null,
    Bool(bool),
    /// Kept as written, so that no digit is lost and only an app that reads a float pays for
    /// the code that parses one.
    Number(Str),
    Text(Str),
    List(Arc<Vec<Node>>),
    Map(Map),
    /// Hides what lies below. It never shows in the merged view; a reader meets it only as [`LEFT_OUT`].
    Removed,
}

/// A member that a [closed](Mode::Closed) object lacks. It is false as a boolean, and not set as any other type.
pub(crate) static LEFT_OUT: Node = Node {
    kind: Kind::Removed,
    origin: None,
};

/// A name that has several twins in this object and no exact match.
pub(crate) struct Ambiguous<'a>(&'a Map, &'a str);

impl Ambiguous<'_> {
    pub fn at(&self, path: &Path) -> Error {
        let candidates = list_keys(&mut self.0.twins(self.1));
        let predicate = format!(
            "is ambiguous: \"{}\" could mean any of {candidates}",
            self.1
        );
        Error::about(ErrorKind::Conflict, path, &predicate)
    }
}

/// For errors: the first few keys, quoted.
pub(crate) fn list_keys(entries: &mut dyn Iterator<Item = &Entry>) -> String {
    let mut list = String::new();
    for (index, entry) in entries.enumerate() {
        match index {
            0 => {}
            8 => return list + " and more",
            _ => list.push_str(", "),
        }
        json::write_text(&mut list, &entry.key);
    }
    list
}

impl Map {
    /// Whether this object, above a list, names items of it.
    pub fn holds_indexes(&self) -> bool {
        !self.is_empty() && self.iter().all(|entry| index_of(&entry.key).is_some())
    }

    /// What stands for a member that this object lacks.
    pub fn left_out(&self) -> Option<&'static Node> {
        (self.mode == Mode::Closed).then_some(&LEFT_OUT)
    }

    /// [`Map::find`], with several candidates as an error.
    pub fn resolve<'a: 'n, 'n>(
        &'a self,
        name: &'n str,
    ) -> Result<Option<&'a Entry>, Ambiguous<'n>> {
        match self.find(name) {
            Found::None => Ok(None),
            Found::One(entry) => Ok(Some(entry)),
            Found::Several => Err(Ambiguous(self, name)),
        }
    }
}

impl Node {
    pub fn new(kind: Kind) -> Self {
        Self { kind, origin: None }
    }

    pub fn empty() -> Self {
        Self::new(Kind::Map(Map::default()))
    }

    /// Another value from the same place.
    pub fn with_kind(&self, kind: Kind) -> Self {
        Self {
            kind,
            origin: self.origin.clone(),
        }
    }

    pub fn as_map(&self) -> Option<&Map> {
        match &self.kind {
            Kind::Map(map) => Some(map),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self.kind, Kind::Null)
    }

    /// A scalar as text.
    pub fn as_text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Text(text) | Kind::Number(text) => Some(text),
            Kind::Bool(value) => Some(if *value { "true" } else { "false" }),
            _ => None,
        }
    }

    pub fn child<'a: 'n, 'n>(
        &'a self,
        segment: &'n str,
    ) -> Result<Option<&'a Node>, Ambiguous<'n>> {
        Ok(match &self.kind {
            Kind::Map(map) => map.resolve(segment)?.map(|entry| &entry.node),
            Kind::List(items) => index_of(segment).and_then(|index| items.get(index)),
            _ => None,
        })
    }

    pub fn find(&self, path: &Path) -> Result<Option<&Node>, Error> {
        let mut node = self;
        for segment in path.segments() {
            match node
                .child(segment)
                .map_err(|ambiguous| ambiguous.at(path))?
            {
                Some(child) => node = child,
                None => return Ok(None),
            }
        }
        Ok(Some(node))
    }

    /// A quick test for "nothing changed here", origin included. Lists and objects pass it only
    /// if they are shared, so `false` means "look closer".
    pub fn is_same(&self, other: &Node) -> bool {
        let same_origin = match (&self.origin, &other.origin) {
            (Some(a), Some(b)) => a.is_same(b),
            (a, b) => a.is_none() && b.is_none(),
        };
        same_origin
            && match (&self.kind, &other.kind) {
                (Kind::Null, Kind::Null) | (Kind::Removed, Kind::Removed) => true,
                (Kind::Bool(a), Kind::Bool(b)) => a == b,
                (Kind::Number(a), Kind::Number(b)) | (Kind::Text(a), Kind::Text(b)) => a == b,
                (Kind::List(a), Kind::List(b)) => Arc::ptr_eq(a, b),
                (Kind::Map(a), Kind::Map(b)) => a.is_same(b),
                _ => false,
            }
    }
}
