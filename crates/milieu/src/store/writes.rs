//! Recording the app's own writes and deletions in the top layer.
//!
//! The layer holds only what was written, so that a source can still change the values beside it.
//! A written object is marked [`Overlay::Replace`], a deletion is a [`Data::Deleted`], and the
//! objects that lead to either are marked so that they merge with the values below.

use std::sync::Arc;

use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::path::{Path, parse_index};
use crate::text::SharedStr;
use crate::value::{Data, Found, Map, Node, Origin, Overlay, describe_ambiguity};

/// Each message is the rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
enum WriteError {
    #[error("cannot be replaced whole; name a path, or use `add`")]
    Root,
    #[error("would leave a gap: the list has no item {missing_index}")]
    Gap { missing_index: usize },
}

/// How [`Writer::merge`] treats the values that are already there.
#[derive(Clone, Copy)]
pub(crate) struct MergeOptions {
    /// Whether objects merge at every depth. Otherwise each top-level member is replaced whole.
    pub is_deep: bool,
    /// Whether an existing value stays.
    pub preserves: bool,
}

/// Records the writes of one commit.
pub(crate) struct Writer<'a> {
    /// The merged view as it was when the commit began.
    merged: &'a Node,
    /// The layer's tree, with the writes so far.
    tree: Node,
    origin: Arc<Origin>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(merged: &'a Node, tree: Node, origin: Origin) -> Self {
        Self {
            merged,
            tree,
            origin: Arc::new(origin),
        }
    }

    pub(super) fn into_tree(self) -> Node {
        self.tree
    }

    /// The document's tree, with the origin of a written value.
    pub fn adopt(&self, document: &Document) -> Result<Node, Error> {
        document.clone().into_node(Origin::clone(&self.origin))
    }

    pub fn exists(&self, path: &Path) -> Result<bool, Error> {
        Ok(self.find(path)?.is_some())
    }

    /// The value in the merged view that a write to `path` would change.
    fn find(&self, path: &Path) -> Result<Option<&'a Node>, Error> {
        let mut node = self.merged;
        for segment in path.as_slice() {
            match written_child(node, segment, path)? {
                (_, Some(child)) => node = child,
                (_, None) => return Ok(None),
            }
        }
        Ok(Some(node))
    }

    /// The path of the value that keeps a new one from being created at `path`: either `path`
    /// itself, or a value on the way that is neither an object nor `null`.
    pub fn obstacle(&self, path: &Path) -> Result<Option<Path>, Error> {
        let mut node = self.merged;
        let mut reached = Path::root();
        for segment in path.as_slice() {
            if !node.is_map() && !node.is_null() {
                break;
            }
            let (_, Some(child)) = written_child(node, segment, path)? else {
                return Ok(None);
            };
            node = child;
            reached.push(segment.clone());
        }
        Ok(Some(reached))
    }

    /// Makes the value at `path` exactly `value`.
    pub fn set(&mut self, path: &Path, value: Node) -> Result<(), Error> {
        self.record(path, Some(value))
    }

    pub fn delete(&mut self, path: &Path) -> Result<(), Error> {
        let Some((last, parent)) = path.as_slice().split_last() else {
            return self.record(path, None);
        };
        let parent = Path::from_slice(parent);
        let Some(list) = self.find(&parent)?.filter(|it| it.as_list().is_some()) else {
            return self.record(path, None);
        };
        // Taking an item out moves the later ones, so the list is written whole.
        let mut items = list.as_list().unwrap_or_default().to_vec();
        if let Some(index) = parse_index(last).filter(|index| *index < items.len()) {
            items.remove(index);
        }
        let mut shorter = list.with_data(Data::List(Arc::new(items)));
        shorter.set_origin(&Arc::new(Origin {
            is_private: list.is_private(),
            ..Origin::clone(&self.origin)
        }));
        self.set(&parent, shorter)
    }

    /// Writes each member of `values` below `path`.
    pub fn merge(&mut self, path: &Path, values: &Map, options: MergeOptions) -> Result<(), Error> {
        let mut entries = values.sorted_entries();
        // List items are appended in the order of their indexes.
        entries.sort_by_key(|entry| parse_index(&entry.key));
        for entry in entries {
            let path = path.child(&entry.key);
            let existing = self.find(&path)?;
            let members = if options.is_deep {
                entry.node.as_map()
            } else {
                None
            };
            match (existing.map(|node| &node.data), members) {
                (Some(Data::Map(_)), Some(members)) => self.merge(&path, members, options)?,
                (Some(Data::List(_)), Some(members)) if members.holds_indexes() => {
                    self.merge(&path, members, options)?;
                }
                (Some(_), _) if options.preserves => {}
                // Member by member, so that a source can still add siblings to a new object.
                (_, Some(members)) if !members.is_empty() => self.merge(&path, members, options)?,
                _ => self.set(&path, entry.node.clone())?,
            }
        }
        Ok(())
    }

    /// `value` is `None` for a deletion.
    fn record(&mut self, path: &Path, value: Option<Node>) -> Result<(), Error> {
        if path.is_root() {
            return Err(Error::at_path(ErrorKind::Path, path, &WriteError::Root));
        }
        let write = Write {
            path,
            value,
            origin: &self.origin,
        };
        let root = Level {
            depth: 0,
            shown: Some(self.merged),
            is_inside_written_value: false,
        };
        let tree = std::mem::replace(&mut self.tree, Node::new(Data::Null));
        self.tree = write.apply(Some(tree), root)?.unwrap_or_else(Node::empty);
        Ok(())
    }
}

/// One write or deletion, on its way down the layer's tree.
struct Write<'a> {
    path: &'a Path,
    /// `None` for a deletion.
    value: Option<Node>,
    origin: &'a Arc<Origin>,
}

/// One level on the way to the written path.
#[derive(Clone, Copy)]
struct Level<'a> {
    depth: usize,
    /// The merged view's value at this level.
    shown: Option<&'a Node>,
    /// Whether this level lies inside a value that was written whole. No lower layer shows there,
    /// so there is nothing to merge with or to hide.
    is_inside_written_value: bool,
}

impl Write<'_> {
    /// The layer's value at `level` after this write. `written` is its value before.
    fn apply(&self, written: Option<Node>, level: Level<'_>) -> Result<Option<Node>, Error> {
        let Some(segment) = self.path.as_slice().get(level.depth) else {
            return Ok(self.final_value(level));
        };
        self.refuse_gap(written.as_ref(), level.shown, segment)?;
        let (key, shown_child) = match level.shown {
            Some(shown) => written_child(shown, segment, self.path)?,
            None => (segment, None),
        };
        let mut next = Level {
            depth: level.depth + 1,
            shown: shown_child,
            is_inside_written_value: level.is_inside_written_value,
        };

        let mut object = match (written.map(|node| node.data), parse_index(segment)) {
            (Some(Data::List(items)), Some(index)) if index <= items.len() => {
                next.is_inside_written_value = true;
                return self.apply_to_item(items, index, next).map(Some);
            }
            (Some(Data::Map(object)), _) => object,
            (written, _) => new_object(written.is_some(), level),
        };
        next.is_inside_written_value |= object.overlay == Overlay::Replace;
        let only_removes = self.value.is_none() && object.overlay == Overlay::OnlyRemove;
        if !next.is_inside_written_value && !only_removes {
            object.overlay = Overlay::Edit;
        }

        let key = written_key(&object, key, level.shown, shown_child.is_some());
        match self.apply(object.take(&key), next)? {
            Some(child) => object.insert(key, child),
            None => object.retain(&|entry| entry.key != key),
        }
        Ok(Some(self.node(Data::Map(object))))
    }

    fn apply_to_item(
        &self,
        items: Arc<Vec<Node>>,
        index: usize,
        level: Level<'_>,
    ) -> Result<Node, Error> {
        let mut items = Arc::unwrap_or_clone(items);
        let new_item = self.apply(items.get(index).cloned(), level)?;
        let old_item = index..items.len().min(index + 1);
        items.splice(old_item, new_item);
        Ok(self.node(Data::List(Arc::new(items))))
    }

    /// What the layer holds at the written path itself.
    fn final_value(&self, level: Level<'_>) -> Option<Node> {
        if level.is_inside_written_value {
            return self.value.clone();
        }
        let mut value = self.value.clone().unwrap_or(self.node(Data::Deleted));
        if let Data::Map(object) = &mut value.data {
            object.overlay = Overlay::Replace;
        }
        Some(value)
    }

    /// Fails if `segment` names a list item that would not follow the last one.
    fn refuse_gap(
        &self,
        written: Option<&Node>,
        shown: Option<&Node>,
        segment: &str,
    ) -> Result<(), Error> {
        let (Some(items), Some(index)) = (shown.and_then(Node::as_list), parse_index(segment))
        else {
            return Ok(());
        };
        if index <= items.len() {
            return Ok(());
        }
        // The item before may have been appended by this very commit.
        let previous = (index - 1).to_string();
        if written.is_some_and(|written| written.child(&previous).one().is_some()) {
            return Ok(());
        }
        let missing_index = items.len();
        let cause = WriteError::Gap { missing_index };
        Err(Error::at_path(ErrorKind::Conflict, self.path, &cause))
    }

    fn node(&self, data: Data) -> Node {
        Node {
            data,
            origin: Some(self.origin.clone()),
        }
    }
}

/// The key that `segment` has in a value of the merged view, and the value under that key.
/// `path` is for the error.
fn written_child<'a, 'b>(
    shown: &'a Node,
    segment: &'b SharedStr,
    path: &Path,
) -> Result<(&'b SharedStr, Option<&'a Node>), Error>
where
    'a: 'b,
{
    let Some(map) = shown.as_map() else {
        return Ok((segment, shown.child(segment).one()));
    };
    match map.find_for_writing(segment) {
        Found::One(entry) => Ok((&entry.key, Some(&entry.node))),
        Found::Several => Err(describe_ambiguity(shown, segment, path)),
        Found::None => Ok((segment, None)),
    }
}

/// An object for a level at which the layer has none yet.
fn new_object(replaces_written_value: bool, level: Level<'_>) -> Map {
    let mut object = Map::default();
    object.overlay = if level.is_inside_written_value {
        Overlay::Merge
    } else if replaces_written_value {
        // The earlier write hid the layers below, and they stay hidden.
        Overlay::Replace
    } else {
        Overlay::OnlyRemove
    };
    object
}

/// The key in the layer's `object` for the member that the merged view shows as `key`.
///
/// That is the key of an earlier write to the member, if there was one: a source may have changed
/// the member's spelling since.
fn written_key(object: &Map, key: &SharedStr, shown: Option<&Node>, exists: bool) -> SharedStr {
    let Some(earlier) = object.find(key).one() else {
        return key.clone();
    };
    // A twin that is shown as well, or that was deleted while `key` lives on, is another member.
    let is_shown = shown
        .and_then(Node::as_map)
        .is_some_and(|shown| shown.get(&earlier.key).is_some());
    if is_shown || (exists && earlier.node.is_deleted()) {
        key.clone()
    } else {
        earlier.key.clone()
    }
}
