//! A persistent hash trie from keys to nodes.
//!
//! A clone is a pointer copy, a change copies one branch a level, and two versions are compared
//! by walking only the branches they do not share. Keys are hashed so that twins land in one
//! slot, their *group*; finding a key in any spelling is therefore one lookup.

use std::slice;
use std::sync::Arc;

use super::Node;
use crate::spelling::{are_twins, exact_hash, twin_hash};

const BITS: u32 = 5;

/// How an object in an upper layer meets what lies below it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Mode {
    /// Merges, and holds no [`Kind::Removed`](super::Kind::Removed) at any depth.
    #[default]
    Plain,
    /// Replaces what lies below.
    Whole,
    /// Merges, and may hold removals.
    Edit,
    /// Exists only to reach removals, so it must not appear where no object lies below.
    Erase,
    /// Only ever below, or merged: the flags of a service that leaves out those that are off.
    Closed,
}

#[derive(Clone, Default)]
pub(crate) struct Map {
    root: Arc<Branch>,
    len: u32,
    pub mode: Mode,
}

#[derive(Clone)]
pub(crate) struct Entry {
    hash: u32,
    pub key: Arc<str>,
    pub node: Node,
}

#[derive(Clone, Default)]
struct Branch {
    /// One bit for each of the 32 positions that has a slot.
    used: u32,
    slots: Vec<Slot>,
}

#[derive(Clone, Default)]
enum Slot {
    /// Seen only in the middle of a change.
    #[default]
    Empty,
    One(Entry),
    /// Keys that share a hash, in a trie of their own under the next hash function.
    Several(u32, Arc<Branch>),
    Branch(Arc<Branch>),
}

/// The outcome of looking for a name in any spelling.
pub(crate) enum Found<'a> {
    None,
    One(&'a Entry),
    Several,
}

fn hash_of(key: &str, round: u32) -> u32 {
    match round {
        0 => twin_hash(key),
        _ => exact_hash(key, round),
    }
}

impl Branch {
    fn at(&self, bit: u32) -> Option<&Slot> {
        (self.used & bit != 0).then(|| self.slots.get(self.rank(bit)))?
    }

    fn rank(&self, bit: u32) -> usize {
        (self.used & (bit - 1)).count_ones() as usize
    }

    fn group(&self, hash: u32) -> Option<&Slot> {
        let (mut branch, mut rest) = (self, hash);
        loop {
            match branch.at(1 << (rest & 31))? {
                Slot::Branch(next) => (branch, rest) = (next, rest >> BITS),
                slot => return (slot.hash() == Some(hash)).then_some(slot),
            }
        }
    }

    /// Hands `change` the slot for `hash`, empty if there was none.
    fn edit(this: &mut Arc<Self>, hash: u32, shift: u32, change: &mut dyn FnMut(&mut Slot)) {
        let branch = Arc::make_mut(this);
        let bit = 1 << ((hash >> shift) & 31);
        let rank = branch.rank(bit);
        if branch.used & bit == 0 {
            branch.used |= bit;
            branch.slots.insert(rank, Slot::Empty);
        }
        let slot = &mut branch.slots[rank];
        if let Some(other) = slot.hash().filter(|&other| other != hash) {
            let used = 1 << ((other >> (shift + BITS)) & 31);
            let slots = vec![std::mem::take(slot)];
            *slot = Slot::Branch(Arc::new(Branch { used, slots }));
        }
        match slot {
            Slot::Branch(next) => Self::edit(next, hash, shift + BITS, change),
            _ => change(slot),
        }
        let is_empty = match slot {
            Slot::Empty => true,
            Slot::One(_) => false,
            Slot::Several(_, next) | Slot::Branch(next) => next.used == 0,
        };
        if is_empty {
            branch.used &= !bit;
            branch.slots.remove(rank);
        }
    }

    /// Sets or removes one key, and returns the node it had.
    fn put(
        this: &mut Arc<Self>,
        key: &Arc<str>,
        mut node: Option<Node>,
        round: u32,
    ) -> Option<Node> {
        let hash = hash_of(key, round);
        let mut old = None;
        Self::edit(this, hash, 0, &mut |slot| match std::mem::take(slot) {
            Slot::One(other) if other.key != *key => {
                let mut several = Arc::default();
                Self::put(&mut several, &other.key, Some(other.node), round + 1);
                Self::put(&mut several, key, node.take(), round + 1);
                *slot = Slot::Several(hash, several);
            }
            Slot::Several(_, mut several) => {
                old = Self::put(&mut several, key, node.take(), round + 1);
                *slot = Slot::Several(hash, several);
            }
            taken => {
                if let Slot::One(entry) = taken {
                    old = Some(entry.node);
                }
                if let Some(node) = node.take() {
                    *slot = Slot::One(Entry { hash, key: key.clone(), node });
                }
            }
        });
        old
    }

    fn for_each_mut(this: &mut Arc<Self>, visit: &mut dyn FnMut(&mut Node)) {
        for slot in &mut Arc::make_mut(this).slots {
            match slot {
                Slot::Empty => {}
                Slot::One(entry) => visit(&mut entry.node),
                Slot::Several(_, next) | Slot::Branch(next) => Self::for_each_mut(next, visit),
            }
        }
    }
}

impl Slot {
    fn hash(&self) -> Option<u32> {
        match self {
            Self::One(Entry { hash, .. }) | Self::Several(hash, _) => Some(*hash),
            Self::Empty | Self::Branch(_) => None,
        }
    }

    fn get(&self, key: &str, round: u32) -> Option<&Entry> {
        match self {
            Self::One(entry) if *entry.key == *key => Some(entry),
            Self::Several(_, several) => {
                several.group(hash_of(key, round + 1))?.get(key, round + 1)
            }
            _ => None,
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::One(a), Self::One(b)) => a.key == b.key && a.node.is_same(&b.node),
            (Self::Several(_, a), Self::Several(_, b)) | (Self::Branch(a), Self::Branch(b)) => {
                Arc::ptr_eq(a, b)
            }
            _ => false,
        }
    }

    fn for_each_group(&self, visit: &mut dyn FnMut(u32, &Slot)) {
        match (self, self.hash()) {
            (Self::Branch(next), _) => {
                next.slots.iter().for_each(|slot| slot.for_each_group(visit))
            }
            (_, Some(hash)) => visit(hash, self),
            _ => {}
        }
    }
}

impl Map {
    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The entries, in an order that is the same on every run but means nothing.
    pub fn iter(&self) -> Entries<'_> {
        Entries::over(&self.root.slots)
    }

    /// The entries by key, for anything that people read.
    pub fn sorted(&self) -> Vec<&Entry> {
        let mut entries: Vec<&Entry> = self.iter().collect();
        entries.sort_unstable_by_key(|entry| &entry.key);
        entries
    }

    /// The entries whose keys have this [`twin_hash`].
    pub fn group(&self, hash: u32) -> Entries<'_> {
        Entries::over(self.root.group(hash).map_or(&[], slice::from_ref))
    }

    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.root.group(twin_hash(key))?.get(key, 0)
    }

    /// The entries under any spelling of `name`.
    pub fn twins<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Entry> {
        self.group(twin_hash(name)).filter(move |entry| are_twins(&entry.key, name))
    }

    /// The entry a reader means by `name`: that very key, else its only twin.
    pub fn find(&self, name: &str) -> Found<'_> {
        let Some(slot) = self.root.group(twin_hash(name)) else {
            return Found::None;
        };
        if let Some(entry) = slot.get(name, 0) {
            return Found::One(entry);
        }
        let mut twins = self.twins(name).filter(|entry| !entry.node.has_exact_key());
        match (twins.next(), twins.next()) {
            (None, _) => Found::None,
            (Some(entry), None) => Found::One(entry),
            _ => Found::Several,
        }
    }

    /// Sets `key`, or removes it for `None`, and returns the node it had.
    pub fn put(&mut self, key: &Arc<str>, node: Option<Node>) -> Option<Node> {
        self.len += u32::from(node.is_some());
        let old = Branch::put(&mut self.root, key, node, 0);
        self.len -= u32::from(old.is_some());
        old
    }

    /// Makes one group the same as it is in `other`.
    pub fn copy_group(&mut self, hash: u32, other: &Map) {
        let wanted = other.root.group(hash);
        match (self.root.group(hash), wanted) {
            (None, None) => return,
            (Some(a), Some(b)) if a.is_same(b) => return,
            _ => {}
        }
        self.len += other.group(hash).count() as u32;
        self.len -= self.group(hash).count() as u32;
        Branch::edit(&mut self.root, hash, 0, &mut |slot| {
            *slot = wanted.cloned().unwrap_or_default();
        });
    }

    pub fn for_each_mut(&mut self, visit: &mut dyn FnMut(&mut Node)) {
        Branch::for_each_mut(&mut self.root, visit);
    }

    pub fn is_same(&self, other: &Map) -> bool {
        self.mode == other.mode && Arc::ptr_eq(&self.root, &other.root)
    }

    /// Whether the group with this hash is not the same in `other`.
    pub fn differs_at(&self, other: &Map, hash: u32) -> bool {
        match (self.root.group(hash), other.root.group(hash)) {
            (Some(a), Some(b)) => !a.is_same(b),
            (a, b) => a.is_some() || b.is_some(),
        }
    }

    /// Reports, once each, the hash of every group that is not the same in `other`.
    pub fn diff(&self, other: &Map, changed: &mut dyn FnMut(u32)) {
        self.diff_branches(&self.root, other, &other.root, changed);
    }

    fn diff_branches(
        &self,
        ours: &Branch,
        other: &Map,
        theirs: &Branch,
        changed: &mut dyn FnMut(u32),
    ) {
        let mut left = if std::ptr::eq(ours, theirs) { 0 } else { ours.used | theirs.used };
        while left != 0 {
            let bit = 1 << left.trailing_zeros();
            left &= !bit;
            match (ours.at(bit), theirs.at(bit)) {
                (Some(Slot::Branch(a)), Some(Slot::Branch(b))) => {
                    self.diff_branches(a, other, b, changed)
                }
                (Some(a), Some(b)) if a.is_same(b) => {}
                (a, b) => {
                    a.unwrap_or(&Slot::Empty).for_each_group(&mut |hash, slot| {
                        if !other.root.group(hash).is_some_and(|theirs| theirs.is_same(slot)) {
                            changed(hash);
                        }
                    });
                    b.unwrap_or(&Slot::Empty).for_each_group(&mut |hash, _| {
                        if self.root.group(hash).is_none() {
                            changed(hash);
                        }
                    });
                }
            }
        }
    }
}

pub(crate) struct Entries<'a> {
    current: slice::Iter<'a, Slot>,
    above: Vec<slice::Iter<'a, Slot>>,
}

impl<'a> Entries<'a> {
    fn over(slots: &'a [Slot]) -> Self {
        Self { current: slots.iter(), above: Vec::new() }
    }

    /// The entry, if there is exactly one.
    pub fn only(mut self) -> Option<&'a Entry> {
        self.next().filter(|_| self.next().is_none())
    }
}

impl<'a> Iterator for Entries<'a> {
    type Item = &'a Entry;

    fn next(&mut self) -> Option<&'a Entry> {
        loop {
            match self.current.next() {
                Some(Slot::One(entry)) => return Some(entry),
                Some(Slot::Several(_, next) | Slot::Branch(next)) => {
                    self.above.push(std::mem::replace(&mut self.current, next.slots.iter()));
                }
                Some(Slot::Empty) => {}
                None => self.current = self.above.pop()?,
            }
        }
    }
}
