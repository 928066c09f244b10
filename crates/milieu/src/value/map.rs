//! Objects: maps that keep their keys in the order written, and find a key in any spelling.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::index::Index;
use super::{Data, Node};
use crate::hash::hash_text;
use crate::path::{LazyPath, parse_index};
use crate::spelling::{are_twins, twin_hash};
use crate::sync::make_mut;
use crate::text::SharedStr;

/// An ordered map from keys to nodes. A clone is a pointer copy; the first change after a clone
/// copies the entries.
#[derive(Clone, Default)]
pub(crate) struct Map {
    table: Arc<Table>,
    pub overlay: Overlay,
    /// Whether this object holds the flags of a service that leaves out those that are off.
    /// Any member that it lacks then reads as `false`.
    pub omits_off_flags: bool,
    /// Whether the keys are data, as those of a typed map are. Two keys that differ in spelling
    /// are then two entries, unless one is [loose](super::Origin::has_loose_key).
    pub has_data_keys: bool,
    /// Whether this object has taken the place of all below it, so that no default merges with it.
    pub is_whole: bool,
}

/// How an object meets the value in the layers below it. Sources send only [`Overlay::Merge`];
/// the others record the app's own writes.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Overlay {
    /// The object merges with the one below, and holds no [`Data::Deleted`] at any depth.
    #[default]
    Merge,
    /// The object takes the place of the value below.
    Replace,
    /// The object merges with the one below, and may hold [`Data::Deleted`].
    Edit,
    /// The object only leads to deletions, so it must not appear where no object lies below.
    OnlyRemove,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub key: SharedStr,
    pub node: Node,
    /// The position of another entry whose key is a twin of this one. Twins form a linked list.
    next_twin: Option<u32>,
}

impl Entry {
    /// The path of this entry of a map, in which an error does not print a private key.
    pub fn path_in<'a>(&'a self, map: &'a LazyPath<'a>) -> LazyPath<'a> {
        if self.node.has_private_key() {
            LazyPath::PrivateKey(map, &self.key)
        } else {
            LazyPath::Key(map, &self.key)
        }
    }
}

/// The outcome of looking for a name in any spelling.
#[derive(Clone, Copy)]
pub(crate) enum Found<T> {
    None,
    One(T),
    /// No key is spelt exactly so, and the name has several twins.
    Several,
}

impl<T> Found<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Found<U> {
        match self {
            Self::None => Found::None,
            Self::One(value) => Found::One(convert(value)),
            Self::Several => Found::Several,
        }
    }

    /// The match, if there is exactly one.
    pub fn one(self) -> Option<T> {
        match self {
            Self::One(value) => Some(value),
            Self::None | Self::Several => None,
        }
    }
}

impl Map {
    pub fn len(&self) -> usize {
        self.table.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.table.entries.is_empty()
    }

    /// The entries, in the order in which their keys were first inserted.
    pub fn entries(&self) -> &[Entry] {
        &self.table.entries
    }

    /// The entries in the order of their keys, for output that must not depend on the input's order.
    pub fn sorted_entries(&self) -> Vec<&Entry> {
        // A heap sorts with a tenth of the code that `sort_unstable` would add to a bundle.
        let entries = self.entries();
        let keys = entries.iter().map(|entry| &*entry.key);
        let heap: BinaryHeap<(&str, usize)> = keys.zip(0..).collect();
        let sorted = heap.into_sorted_vec().into_iter();
        sorted.map(|(_, position)| &entries[position]).collect()
    }

    /// The entry under exactly this key.
    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.entries().get(self.table.position(key)?)
    }

    /// The place in [`Map::entries`] of exactly this key.
    pub fn position(&self, key: &str) -> Option<usize> {
        self.table.position(key)
    }

    /// The entries under any spelling of `name`.
    pub fn twins(&self, name: &str) -> impl Iterator<Item = &Entry> + use<'_> {
        let entries = self.entries();
        let first = self.table.first_twin(name);
        std::iter::successors(first.and_then(|first| entries.get(first)), |entry| {
            entries.get(entry.next_twin? as usize)
        })
    }

    /// The entry that a reader means by `name`: that very key, or else its only twin.
    /// Keys from a source with exact keys have no twins.
    pub fn find(&self, name: &str) -> Found<&Entry> {
        let Some(first_twin) = self.table.first_twin(name) else {
            return Found::None;
        };
        match self.table.position_among_twins(first_twin, name) {
            Some(position) => Found::One(&self.entries()[position]),
            None => self.find_twin(name),
        }
    }

    /// The only entry that may stand in for `name`, where no key is spelt exactly so.
    pub fn find_twin(&self, name: &str) -> Found<&Entry> {
        let mut found = Found::None;
        for entry in self.twins(name) {
            if entry.node.has_exact_key() {
                continue;
            }
            if let Found::One(_) = found {
                return Found::Several;
            }
            found = Found::One(entry);
        }
        found
    }

    /// The entry that a write to `key` changes. Among data keys, a near miss is another entry.
    pub fn find_for_writing(&self, key: &str) -> Found<&Entry> {
        match self.find(key) {
            Found::One(entry) if *entry.key == *key || entry.node.has_loose_key() => {
                Found::One(entry)
            }
            _ if self.has_data_keys => Found::None,
            found => found,
        }
    }

    /// The keys that the app has deleted. A default must not bring them back.
    pub fn deleted_keys(&self) -> &[SharedStr] {
        &self.table.deleted_keys
    }

    /// Whether every key is a list index, so that above a list this object names items of it.
    pub fn holds_indexes(&self) -> bool {
        let is_index = |entry: &Entry| parse_index(&entry.key).is_some();
        !self.is_empty() && self.entries().iter().all(is_index)
    }

    /// Sets the value under exactly this key. A key that is already there keeps its place.
    pub fn insert(&mut self, key: SharedStr, node: Node) {
        make_mut(&mut self.table).insert(key, node);
    }

    /// Moves the value under exactly this key out, and leaves [`Data::Vacant`] in its place.
    ///
    /// The caller then inserts a new value, or ends its changes with [`Map::drop_vacant`].
    pub fn take(&mut self, key: &str) -> Option<Node> {
        let position = self.table.position(key)?;
        let entry = make_mut(&mut self.table).entries.get_mut(position)?;
        Some(std::mem::replace(&mut entry.node, Node::new(Data::Vacant)))
    }

    /// Drops each entry whose value is [`Data::Vacant`].
    pub fn drop_vacant(&mut self) {
        self.retain(&|entry| !entry.node.is_vacant());
    }

    /// Adds to the [deleted keys](Map::deleted_keys).
    pub fn note_deletion(&mut self, key: SharedStr) {
        make_mut(&mut self.table).deleted_keys.push(key);
    }

    /// Gives each key for which `new_key` has one that key. The entries keep their places.
    pub fn rename(&mut self, new_key: &dyn Fn(&str) -> Option<SharedStr>) {
        let old_table = self.table.clone();
        self.retain(&|_| false);
        for entry in &old_table.entries {
            let key = new_key(&entry.key).unwrap_or(entry.key.clone());
            self.insert(key, entry.node.clone());
        }
    }

    /// Sets each member of `other`, if that is an object.
    pub fn insert_members_of(&mut self, other: &Node) {
        for entry in other.as_map().map_or(&[][..], Map::entries) {
            self.insert(entry.key.clone(), entry.node.clone());
        }
    }

    /// Keeps only the entries that `keep` accepts. This takes time in step with the map's size, so
    /// remove many keys with one call.
    pub fn retain(&mut self, keep: &dyn Fn(&Entry) -> bool) {
        let mut kept = Table {
            deleted_keys: self.table.deleted_keys.clone(),
            ..Table::default()
        };
        for entry in self.entries() {
            if keep(entry) {
                kept.insert(entry.key.clone(), entry.node.clone());
            }
        }
        self.table = Arc::new(kept);
    }

    /// Whether the two objects would read alike if they had the same entries.
    pub fn has_same_marks(&self, other: &Map) -> bool {
        self.omits_off_flags == other.omits_off_flags
            && self.has_data_keys == other.has_data_keys
            && self.is_whole == other.is_whole
    }

    /// Whether one map is an unchanged clone of the other. To ask costs nothing.
    pub fn shares_entries_with(&self, other: &Map) -> bool {
        Arc::ptr_eq(&self.table, &other.table)
    }

    pub fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        let entries = &mut make_mut(&mut self.table).entries;
        entries.iter_mut().map(|entry| &mut entry.node)
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        let has_same_entries = || {
            self.entries() == other.entries()
                && self.deleted_keys().len() == other.deleted_keys().len()
        };
        self.overlay == other.overlay
            && self.has_same_marks(other)
            && (self.shares_entries_with(other) || has_same_entries())
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.node == other.node
    }
}

/// The entries of a map, and the index over them.
///
/// Among keys that are twins, the first is indexed by the hash that all twins share, so one lookup
/// finds it from any spelling. Each later twin is indexed by its exact spelling, so even a
/// document whose keys are all twins needs no scan.
#[derive(Clone, Default)]
struct Table {
    entries: Vec<Entry>,
    index: Index,
    deleted_keys: Vec<SharedStr>,
}

/// The bit of an indexed hash that keeps the two kinds of hash apart.
const LATER_TWIN: u32 = 1 << 31;

fn first_twin_hash(name: &str) -> u32 {
    twin_hash(name) & !LATER_TWIN
}

fn later_twin_hash(key: &str) -> u32 {
    hash_text(key) | LATER_TWIN
}

impl Table {
    fn key(&self, position: usize) -> &str {
        &self.entries[position].key
    }

    /// The position of the first key that is a twin of `name`.
    fn first_twin(&self, name: &str) -> Option<usize> {
        let is_twin = |position| are_twins(self.key(position), name);
        self.index.find(first_twin_hash(name), &is_twin)
    }

    /// The position of exactly this key.
    fn position(&self, key: &str) -> Option<usize> {
        self.position_among_twins(self.first_twin(key)?, key)
    }

    fn position_among_twins(&self, first_twin: usize, key: &str) -> Option<usize> {
        let is_key = |position| self.key(position) == key;
        if is_key(first_twin) {
            return Some(first_twin);
        }
        self.index.find(later_twin_hash(key), &is_key)
    }

    fn insert(&mut self, key: SharedStr, node: Node) {
        let new_position = self.entries.len();
        let mut next_twin = None;
        if let Some(first_twin) = self.first_twin(&key) {
            if let Some(position) = self.position_among_twins(first_twin, &key) {
                self.entries[position].node = node;
                return;
            }
            // The new entry joins the linked list right after the first twin.
            let link = &mut self.entries[first_twin].next_twin;
            next_twin = link.replace(new_position as u32);
            self.index.add(later_twin_hash(&key), new_position);
        } else {
            self.index.add(first_twin_hash(&key), new_position);
        }
        self.entries.push(Entry {
            key,
            node,
            next_twin,
        });
    }
}
