//! Changes within one tree.

use std::sync::Arc;

use super::{Kind, Map, Node, Origin, Str};
use crate::Path;
use crate::path::index_of;

impl Node {
    /// Applies a JSON merge patch (RFC 7386). Keys match exactly: twins in one source stay distinct.
    pub fn patched(target: Option<Node>, patch: &Node) -> Node {
        let Kind::Map(changes) = &patch.kind else {
            return patch.clone();
        };
        let mut map = match target {
            Some(Node {
                kind: Kind::Map(map),
                ..
            }) => map,
            _ => Map::default(),
        };
        for change in changes.iter() {
            let old = map.get(&change.key).map(|entry| entry.node.clone());
            let new = (!change.node.is_null()).then(|| Node::patched(old, &change.node));
            map.put(&change.key, new);
        }
        patch.with_kind(Kind::Map(map))
    }

    /// This value inside one object for each segment of `path`.
    pub fn placed_at(self, path: &Path) -> Node {
        if path.is_root() {
            return self;
        }
        // The app chose the path, so its segments have twins even if the source's keys have none.
        let origin = (self.origin.as_deref()).map(|origin| {
            Arc::new(Origin {
                exact: false,
                ..origin.clone()
            })
        });
        path.parts()
            .iter()
            .rev()
            .fold(Node { origin, ..self }, |node, segment| {
                let (mut map, origin) = (Map::default(), node.origin.clone());
                map.put(segment, Some(node));
                Node {
                    kind: Kind::Map(map),
                    origin,
                }
            })
    }

    /// `parent` with exactly `node` at `path`. Whatever is no object on the way gives way to one.
    pub fn with_member(parent: Option<&Node>, path: &[Str], node: Node) -> Node {
        let Some((segment, rest)) = path.split_first() else {
            return node;
        };
        let mut map = parent.and_then(Node::as_map).cloned().unwrap_or_default();
        let (object, old) = (
            parent.unwrap_or(&node).with_kind(Kind::Null),
            map.resolve(segment).ok().flatten().cloned(),
        );
        let member = Node::with_member(old.as_ref().map(|old| &old.node), rest, node);
        map.put(old.as_ref().map_or(segment, |old| &old.key), Some(member));
        Node {
            kind: Kind::Map(map),
            ..object
        }
    }

    /// Takes out the value at `path`, leaving the indexes of other list items as they are.
    /// Returns whether there was one.
    pub fn strike_out(&mut self, path: &[Str]) -> bool {
        let Some((segment, rest)) = path.split_first() else {
            return !matches!(
                std::mem::replace(&mut self.kind, Kind::Removed),
                Kind::Removed
            );
        };
        match &mut self.kind {
            Kind::List(items) => index_of(segment)
                .and_then(|index| Arc::make_mut(items).get_mut(index))
                .is_some_and(|item| item.strike_out(rest)),
            Kind::Map(map) => {
                let Ok(Some(entry)) = map.resolve(segment) else {
                    return false;
                };
                let (key, mut node) = (entry.key.clone(), entry.node.clone());
                let found = node.strike_out(rest);
                map.put(&key, (!rest.is_empty()).then_some(node));
                found
            }
            _ => false,
        }
    }
}
