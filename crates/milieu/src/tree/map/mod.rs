//! A persistent hash trie from keys to nodes.
//!
//! A clone is a pointer copy, a change copies one branch a level, and two versions are compared
//! by walking only the branches they do not share. Keys are hashed so that twins land in one
//! slot, their *group*; finding a key in any spelling is therefore one lookup.

#[cfg(not(target_family = "wasm"))]
mod bulk;

use std::slice;
use std::sync::Arc;

#[cfg(not(target_family = "wasm"))]
pub(crate) use bulk::{Builder, Union};

use super::{Node, Str};
use crate::spelling::{are_twins, exact_hash, twin_hash};

/// Of the hash, for each level. An update copies one branch a level, and wider ones made that slower in a large trie.
const BITS: u32 = 4;
const MASK: u32 = (1 << BITS) - 1;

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

impl Mode {
    /// The mode of this object once another has been laid over it.
    pub fn merged(self) -> Self {
        if self == Self::Closed {
            self
        } else {
            Self::Plain
        }
    }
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
    pub key: Str,
    pub node: Node,
}

#[derive(Clone, Default)]
struct Branch {
    /// One bit for each position that has a slot.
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

impl Branch {
    fn at(&self, bit: u32) -> Option<&Slot> {
        (self.used & bit != 0).then(|| self.slots.get(self.rank(bit)))?
    }

    fn rank(&self, bit: u32) -> usize {
        (self.used & (bit - 1)).count_ones() as usize
    }

    #[inline]
    fn group(&self, hash: u32) -> Option<&Slot> {
        let (mut branch, mut rest) = (self, hash);
        loop {
            match branch.at(1 << (rest & MASK))? {
                Slot::Branch(next) => (branch, rest) = (next, rest >> BITS),
                slot => return (slot.hash() == Some(hash)).then_some(slot),
            }
        }
    }

    /// Hands `change` the slot for `hash`, empty if there was none.
    fn edit(this: &mut Arc<Self>, hash: u32, shift: u32, change: &mut dyn FnMut(&mut Slot)) {
        let branch = Arc::make_mut(this);
        let bit = 1 << ((hash >> shift) & MASK);
        let rank = branch.rank(bit);
        if branch.used & bit == 0 {
            branch.used |= bit;
            branch.slots.insert(rank, Slot::Empty);
        }
        let slot = &mut branch.slots[rank];
        if let Some(other) = slot.hash().filter(|&other| other != hash) {
            let used = 1 << ((other >> (shift + BITS)) & MASK);
            let mut slots = Vec::with_capacity(4);
            slots.push(std::mem::take(slot));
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
        key: &Str,
        hash: u32,
        mut node: Option<Node>,
        round: u32,
    ) -> Option<Node> {
        let deeper = |several: &mut Arc<Self>, key: &Str, node: Option<Node>| {
            Self::put(several, key, exact_hash(key, round + 1), node, round + 1)
        };
        let mut old = None;
        Self::edit(this, hash, 0, &mut |slot| match std::mem::take(slot) {
            Slot::One(other) if other.key != *key => {
                let mut several = Arc::default();
                deeper(&mut several, &other.key, Some(other.node));
                deeper(&mut several, key, node.take());
                *slot = Slot::Several(hash, several);
            }
            Slot::Several(_, mut several) => {
                old = deeper(&mut several, key, node.take());
                *slot = Slot::Several(hash, several);
            }
            taken => {
                if let Slot::One(entry) = taken {
                    old = Some(entry.node);
                }
                if let Some(node) = node.take() {
                    *slot = Slot::One(Entry {
                        hash,
                        key: key.clone(),
                        node,
                    });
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

/// The slots of two branches, given as their `used` and `slots`, at each position that either has.
fn pairs(branches: [(u32, &[Slot]); 2]) -> impl Iterator<Item = (Option<&Slot>, Option<&Slot>)> {
    let [(first_used, first), (second_used, second)] = branches;
    let (mut first, mut second, mut left) = (first.iter(), second.iter(), first_used | second_used);
    std::iter::from_fn(move || {
        let bit = Some(left & left.wrapping_neg()).filter(|&bit| bit != 0)?;
        left ^= bit;
        Some((
            if first_used & bit != 0 {
                first.next()
            } else {
                None
            },
            if second_used & bit != 0 {
                second.next()
            } else {
                None
            },
        ))
    })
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
            Self::Several(_, several) => several
                .group(exact_hash(key, round + 1))?
                .get(key, round + 1),
            _ => None,
        }
    }

    #[inline]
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
            (Self::Branch(next), _) => next
                .slots
                .iter()
                .for_each(|slot| slot.for_each_group(visit)),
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

    /// The entry under exactly this key, whose [`twin_hash`] is known. `Err` if only a closer look can tell.
    #[cfg(not(target_family = "wasm"))]
    #[inline]
    pub fn get_in(&self, hash: u32, key: &[u8]) -> Result<Option<&Entry>, ()> {
        match self.root.group(hash) {
            Some(Slot::One(entry)) if entry.key.as_bytes() == key => Ok(Some(entry)),
            Some(_) => Err(()),
            None => Ok(None),
        }
    }

    /// The entries under any spelling of `name`.
    pub fn twins<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Entry> {
        self.group(twin_hash(name))
            .filter(move |entry| are_twins(&entry.key, name))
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
    pub fn put(&mut self, key: &Str, node: Option<Node>) -> Option<Node> {
        self.put_in(twin_hash(key), key, node)
    }

    /// [`Map::put`], for a caller that has the key's [`twin_hash`].
    pub fn put_in(&mut self, hash: u32, key: &Str, node: Option<Node>) -> Option<Node> {
        self.len += u32::from(node.is_some());
        let old = Branch::put(&mut self.root, key, hash, node, 0);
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
        if std::ptr::eq(ours, theirs) {
            return;
        }
        for (a, b) in pairs([(ours.used, &ours.slots), (theirs.used, &theirs.slots)]) {
            match (a, b) {
                (Some(a), Some(b)) if a.is_same(b) => {}
                (Some(Slot::Branch(a)), Some(Slot::Branch(b))) => {
                    self.diff_branches(a, other, b, changed)
                }
                (a, b) => {
                    a.unwrap_or(&Slot::Empty).for_each_group(&mut |hash, slot| {
                        if !other
                            .root
                            .group(hash)
                            .is_some_and(|theirs| theirs.is_same(slot))
                        {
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

/// Collects the members of an object. The last one under a key wins.
#[cfg(target_family = "wasm")]
#[derive(Default)]
pub(crate) struct Builder(Map);

#[cfg(target_family = "wasm")]
impl Builder {
    pub fn push(&mut self, key: Str, node: Node) {
        self.0.put(&key, Some(node));
    }

    pub fn finish(self) -> Map {
        self.0
    }
}

pub(crate) struct Entries<'a> {
    current: slice::Iter<'a, Slot>,
    above: Vec<slice::Iter<'a, Slot>>,
}

impl<'a> Entries<'a> {
    fn over(slots: &'a [Slot]) -> Self {
        Self {
            current: slots.iter(),
            above: Vec::new(),
        }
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
                    self.above
                        .push(std::mem::replace(&mut self.current, next.slots.iter()));
                }
                Some(Slot::Empty) => {}
                None => self.current = self.above.pop()?,
            }
        }
    }
}
