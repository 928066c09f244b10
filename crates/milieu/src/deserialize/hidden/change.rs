//! The changes that mend a tree.

use crate::deserialize::convert::{to_list, to_object};
use crate::path::{LazyPath, Path, parse_index};
use crate::sync::make_mut;
use crate::text::SharedStr;
use crate::value::{Data, Node};

/// A change to one value.
#[derive(Clone)]
pub(super) enum Change {
    /// The value becomes this one, and keeps its origin.
    Replace(Data),
    /// The member gets this key.
    Rename(String),
    /// The member is taken out.
    LeaveOut,
}

impl Change {
    /// Changes the value that lies at `segments` below `node`.
    pub fn apply(&self, node: &mut Node, segments: &[SharedStr]) {
        let Some((segment, rest)) = segments.split_first() else {
            if let Self::Replace(data) = self {
                node.data = data.clone();
            }
            return;
        };
        open_text(node);
        match &mut node.data {
            Data::List(items) => {
                let items = make_mut(items);
                if let Some(item) = parse_index(segment).and_then(|index| items.get_mut(index)) {
                    self.apply(item, rest);
                }
            }
            Data::Map(map) => {
                let Some(key) = map.find(segment).one().map(|entry| entry.key.clone()) else {
                    return;
                };
                match self {
                    Self::Rename(new_key) if rest.is_empty() => {
                        map.rename(&|old_key| (*old_key == *key).then(|| new_key.as_str().into()));
                    }
                    Self::LeaveOut if rest.is_empty() => map.retain(&|entry| entry.key != key),
                    _ => {
                        if let Some(mut member) = map.take(&key) {
                            self.apply(&mut member, rest);
                            map.insert(key, member);
                        }
                    }
                }
            }
            _ => {}
        }
    }
}

/// Turns a text that the reader has read as an object or a list into one.
pub(super) fn open_text(node: &mut Node) {
    if !matches!(node.data, Data::Text(_)) {
        return;
    }
    if let Some(map) = to_object(node) {
        node.data = Data::Map(map);
    } else if let Some(items) = to_list(node, LazyPath::Start(&Path::root())) {
        node.data = Data::List(items);
    }
}
