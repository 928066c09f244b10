//! The top layer, which holds the app's own writes and the marks of its deletions.

use std::sync::Arc;

use super::{Layer, LayerInfo, Rank, Side, State};
use crate::path::index_of;
use crate::source::Timing;
use crate::tree::{Entry, Found, Kind, Map, Mode, Node, Origin};
use crate::{Document, Error, ErrorKind, Path};

/// Records writes against the merged view as it was when the change began.
pub(crate) struct Writer<'a> {
    merged: Node,
    layer: &'a mut Layer,
    origin: Arc<Origin>,
}

impl<'a> Writer<'a> {
    /// A server's render makes the writes that a hydrating one makes, and none of the browser's
    /// others. So those lie in a layer of their own, which the mask hides.
    pub fn new(state: &'a mut State, is_unmasked: bool) -> Self {
        let is_rendered = state.side == Side::Served || (state.mask.is_some() && !is_unmasked);
        let timing = if is_rendered {
            Timing::Served
        } else {
            Timing::Surely
        };
        let depth = state.scope_depth;
        if !state
            .layers
            .last()
            .is_some_and(|layer| is_writes(layer, depth) && layer.info.timing == timing)
        {
            let info = LayerInfo {
                timing,
                ..LayerInfo::plain("app", Rank::Writes, depth)
            };
            state.layers.push(Layer::new(Arc::new(info), Node::empty()));
        }
        let top = state.layers.len() - 1;
        let origin = Arc::new(state.origin(&state.layers[top].info));
        Self {
            merged: state.merged.clone(),
            origin,
            layer: Arc::make_mut(&mut state.layers[top]),
        }
    }

    pub fn reset(state: &mut State) {
        let depth = state.scope_depth;
        state.layers.retain(|layer| !is_writes(layer, depth));
    }

    pub fn adopt(&self, document: &Document) -> Result<Node, Error> {
        document.clone().into_node(Origin::clone(&self.origin))
    }

    pub fn exists(&self, path: &Path) -> Result<bool, Error> {
        Ok(self.merged.find(path)?.is_some())
    }

    /// The part of `path` that is already taken: all of it, or a value that it runs through.
    pub fn obstacle(&self, path: &Path) -> Result<Option<Path>, Error> {
        let mut node = &self.merged;
        for (depth, segment) in path.segments().enumerate() {
            if node.as_map().is_none() && !node.is_null() {
                return Ok(Some(Path::from_parts(&path.parts()[..depth])));
            }
            match node
                .child(segment)
                .map_err(|ambiguous| ambiguous.at(path))?
            {
                Some(child) => node = child,
                None => return Ok(None),
            }
        }
        Ok(Some(path.clone()))
    }

    /// Makes the value at `path` exactly `node`, or absent.
    pub fn set(&mut self, path: &Path, mut node: Option<Node>) -> Result<(), Error> {
        let Some((last, parent)) = path.parts().split_last() else {
            return Err(Error::about(
                ErrorKind::Path,
                path,
                "cannot be replaced whole; name a path, or use `add`",
            ));
        };
        let parent = Path::from_parts(parent);
        // Taking an item out moves the later ones, so the list is written whole.
        if let (
            None,
            Some(
                list @ Node {
                    kind: Kind::List(items),
                    ..
                },
            ),
        ) = (&node, self.merged.find(&parent)?)
        {
            let kept = items
                .iter()
                .enumerate()
                .filter(|&(index, _)| Some(index) != index_of(last));
            let kind = Kind::List(Arc::new(kept.map(|(_, item)| item.clone()).collect()));
            let origin = Origin {
                private: list.is_private(),
                ..Origin::clone(&self.origin)
            };
            let mut list = list.with_kind(kind);
            list.stamp(&Arc::new(origin));
            return self.set(&parent, Some(list));
        }
        if let Some(Node {
            kind: Kind::Map(map),
            ..
        }) = &mut node
        {
            map.mode = Mode::Whole;
        }
        let write = Write {
            path,
            node,
            origin: &self.origin,
        };
        self.layer.tree = write
            .apply(Some(&self.layer.tree), Some(&self.merged), 0, false)?
            .unwrap_or_else(Node::empty);
        Ok(())
    }

    /// Writes each member of `values` below `path`. Objects merge if `deep`, and what is already
    /// there stays if `preserve`.
    pub fn merge(
        &mut self,
        path: &Path,
        values: &Map,
        deep: bool,
        preserve: bool,
    ) -> Result<(), Error> {
        let mut entries = values.sorted();
        // List items are appended in the order of their indexes.
        entries.sort_by_key(|entry| index_of(&entry.key));
        for entry in entries {
            let path = path.child(&entry.key);
            let inner = entry.node.as_map().filter(|_| deep);
            match (self.merged.find(&path)?.map(|node| &node.kind), inner) {
                (Some(Kind::Map(_)), Some(inner)) => self.merge(&path, inner, deep, preserve)?,
                (Some(Kind::List(_)), Some(inner)) if inner.holds_indexes() => {
                    self.merge(&path, inner, deep, preserve)?
                }
                (Some(_), _) if preserve => {}
                // Leaf by leaf, so that a source can still add siblings to a new object.
                (_, Some(inner)) if !inner.is_empty() => {
                    self.merge(&path, inner, deep, preserve)?
                }
                _ => self.set(&path, Some(entry.node.clone()))?,
            }
        }
        Ok(())
    }
}

fn is_writes(layer: &Layer, scope_depth: usize) -> bool {
    layer.info.rank == Rank::Writes && layer.info.scope_depth == scope_depth
}

struct Write<'a> {
    path: &'a Path,
    node: Option<Node>,
    origin: &'a Arc<Origin>,
}

impl Write<'_> {
    /// The layer's node at `depth` after this write. `own` is that node before it, `shown` the
    /// merged one. Inside a `literal` value nothing lies below, so there is nothing to hide.
    fn apply(
        &self,
        own: Option<&Node>,
        shown: Option<&Node>,
        depth: usize,
        literal: bool,
    ) -> Result<Option<Node>, Error> {
        let node = |kind: Kind| {
            Some(Node {
                kind,
                origin: Some(self.origin.clone()),
            })
        };
        let Some(segment) = self.path.parts().get(depth) else {
            return Ok(self
                .node
                .clone()
                .or_else(|| node(Kind::Removed).filter(|_| !literal)));
        };
        let index = index_of(segment);
        let (mut key, mut shown_child) = (segment, None);
        match shown.map(|shown| &shown.kind) {
            Some(Kind::Map(map)) => {
                if let Some(entry) = map
                    .resolve(segment)
                    .map_err(|ambiguous| ambiguous.at(self.path))?
                {
                    (key, shown_child) = (&entry.key, Some(&entry.node));
                }
            }
            Some(Kind::List(items)) => shown_child = index.and_then(|index| items.get(index)),
            _ => {}
        }
        if let (Some(Kind::List(items)), Some(index)) = (shown.map(|shown| &shown.kind), index)
            && index > items.len()
            // The item before may have been appended by this very change.
            && !own.is_some_and(|own| matches!(own.child(&(index - 1).to_string()), Ok(Some(_))))
        {
            let predicate = format!("would leave a gap: the list has no item {}", items.len());
            return Err(Error::about(ErrorKind::Conflict, self.path, &predicate));
        }
        let mut map = match (own.map(|own| &own.kind), index) {
            (Some(Kind::List(items)), Some(index)) if index <= items.len() => {
                let item = self.apply(items.get(index), shown_child, depth + 1, true)?;
                let mut items = Vec::clone(items);
                items.splice(index..items.len().min(index + 1), item);
                return Ok(node(Kind::List(Arc::new(items))));
            }
            (Some(Kind::Map(map)), _) => map.clone(),
            (own, _) => {
                let mut map = Map::default();
                map.mode = if own.is_some() || literal {
                    Mode::Whole
                } else {
                    Mode::Erase
                };
                map
            }
        };
        let literal = literal || map.mode == Mode::Whole;
        if !literal && (self.node.is_some() || map.mode == Mode::Plain) {
            map.mode = Mode::Edit;
        }
        let written = own_entry(&map, key, shown, shown_child.is_some()).cloned();
        let child = self.apply(
            written.as_ref().map(|entry| &entry.node),
            shown_child,
            depth + 1,
            literal,
        )?;
        map.put(written.as_ref().map_or(key, |entry| &entry.key), child);
        Ok(node(Kind::Map(map)))
    }
}

/// The earlier write to the key shown as `key`. A source may have changed the spelling since.
fn own_entry<'a>(own: &'a Map, key: &str, shown: Option<&Node>, exists: bool) -> Option<&'a Entry> {
    let is_shown = |key: &str| {
        shown
            .and_then(Node::as_map)
            .is_some_and(|map| map.get(key).is_some())
    };
    match own.find(key) {
        Found::One(entry) if *entry.key == *key => Some(entry),
        // A twin that is shown as well, or that was deleted while this key lives on, is another key.
        Found::One(entry) if exists && matches!(entry.node.kind, Kind::Removed) => None,
        Found::One(entry) if !is_shown(&entry.key) => Some(entry),
        _ => None,
    }
}
