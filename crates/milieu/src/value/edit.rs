//! Changes within one tree. Laying one layer's tree over another's is the store's job.
//!
//! *Twins* are keys that differ only in [spelling](crate::spelling).

use std::sync::Arc;

use super::{Data, Map, Node, Origin};
use crate::path::{Path, parse_index};
use crate::sync::make_mut;
use crate::text::SharedStr;

impl Node {
    /// `target` with a JSON merge patch (RFC 7386) applied.
    ///
    /// Keys match exactly, since twins within one source stay distinct.
    pub fn patched(target: Option<Node>, patch: &Node) -> Node {
        let Some(changes) = patch.as_map() else {
            return patch.clone();
        };
        let mut map = match target.map(|target| target.data) {
            Some(Data::Map(map)) => map,
            _ => Map::default(),
        };
        let mut has_removals = false;
        for change in changes.entries() {
            // This leaves a mark in the member's place, so that the keys keep their order.
            let old = map.take(&change.key);
            if change.node.is_null() {
                has_removals = true;
            } else {
                map.insert(change.key.clone(), Node::patched(old, &change.node));
            }
        }
        if has_removals {
            map.drop_vacant();
        }
        patch.with_data(Data::Map(map))
    }

    /// Wraps this value in objects: the path `a.b` gives `{"a": {"b": value}}`.
    pub fn placed_at(mut self, path: &Path) -> Node {
        if path.is_root() {
            return self;
        }
        // A source may ask for exact keys. That holds for its own, and not for those of the path.
        if let Some(origin) = &mut self.origin {
            *origin = Arc::new(Origin {
                has_exact_key: false,
                ..Origin::clone(origin)
            });
        }
        let mut node = self;
        for segment in path.as_slice().iter().rev() {
            let origin = node.origin.clone();
            let mut map = Map::default();
            map.insert(segment.clone(), node);
            node = Node {
                data: Data::Map(map),
                origin,
            };
        }
        node
    }

    /// `parent` with exactly `value` at `path`. Any other value than an object on the way, a list
    /// too, is replaced by an object. A segment takes its only twin, or else becomes a new key.
    pub fn with_value_at(parent: Option<Node>, path: &[SharedStr], value: Node) -> Node {
        let Some((segment, rest)) = path.split_first() else {
            return value;
        };
        let origin = parent.as_ref().unwrap_or(&value).origin.clone();
        let mut map = match parent.map(|parent| parent.data) {
            Some(Data::Map(map)) => map,
            _ => Map::default(),
        };
        let key = match map.find(segment).one() {
            Some(entry) => entry.key.clone(),
            None => segment.clone(),
        };
        let member = Node::with_value_at(map.take(&key), rest, value);
        map.insert(key, member);
        Node {
            data: Data::Map(map),
            origin,
        }
    }

    /// Puts `value` in the place of the one that `path` leads to through objects, if there is one.
    pub fn replace_at(&mut self, path: &[SharedStr], value: Node) {
        let Some((segment, rest)) = path.split_first() else {
            *self = value;
            return;
        };
        if let Data::Map(map) = &mut self.data
            && let Some(mut entry) = map.find(segment).one().cloned()
        {
            entry.node.replace_at(rest, value);
            map.insert(entry.key, entry.node);
        }
    }

    /// Removes the value at `path`, and returns whether there was one.
    ///
    /// A list item leaves [`Data::Vacant`] behind, so that the later items keep their indexes.
    pub fn remove_at(&mut self, path: &[SharedStr]) -> bool {
        let Some((segment, rest)) = path.split_first() else {
            let was_there = !self.is_vacant();
            self.data = Data::Vacant;
            return was_there;
        };
        match &mut self.data {
            Data::List(items) => {
                let items = make_mut(items);
                match parse_index(segment).and_then(|index| items.get_mut(index)) {
                    Some(item) => item.remove_at(rest),
                    None => false,
                }
            }
            Data::Map(map) => {
                let Some(mut entry) = map.find(segment).one().cloned() else {
                    return false;
                };
                let was_there = entry.node.remove_at(rest);
                map.insert(entry.key, entry.node);
                if rest.is_empty() {
                    map.drop_vacant();
                }
                was_there
            }
            _ => false,
        }
    }
}
