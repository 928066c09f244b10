//! Building a whole trie at once, which is quicker than key by key. A browser does without this code.

use std::slice;
use std::sync::Arc;

use super::{BITS, Branch, Entry, MASK, Map, Slot, pairs};
use crate::spelling::twin_hash;
use crate::tree::{Node, Str};

/// Collects the members of an object. The last one under a key wins.
#[derive(Default)]
pub(crate) struct Builder(Vec<Slot>);

impl Builder {
    pub fn push(&mut self, key: Str, node: Node) {
        self.0.push(Slot::One(Entry {
            hash: twin_hash(&key),
            key,
            node,
        }));
    }

    pub fn finish(mut self) -> Map {
        let hashes = self.0.iter().map(|slot| slot.hash().unwrap_or_default());
        let mut order: Vec<u64> = hashes
            .zip(0..)
            .map(|(hash, index)| trie_order(hash) << 32 | index)
            .collect();
        order.sort_unstable();
        order.dedup_by_key(|place| *place >> 32);
        let mut map = Map {
            root: Arc::new(self.branch(&order, 0)),
            len: order.len() as u32,
            ..Map::default()
        };
        // What is left shares its hash with an earlier member.
        for slot in self.0 {
            if let Slot::One(entry) = slot {
                map.put_in(entry.hash, &entry.key, Some(entry.node));
            }
        }
        map
    }

    fn branch(&mut self, order: &[u64], shift: u32) -> Branch {
        let position = |place: &u64| place >> (64 - BITS - shift) & u64::from(MASK);
        let used = order
            .iter()
            .fold(0_u32, |used, place| used | 1 << position(place));
        let mut slots = Vec::with_capacity(used.count_ones() as usize);
        for sharing in order.chunk_by(|a, b| position(a) == position(b)) {
            slots.push(match sharing {
                [place] => self
                    .0
                    .get_mut(*place as u32 as usize)
                    .map(std::mem::take)
                    .unwrap_or_default(),
                _ => Slot::Branch(Arc::new(self.branch(sharing, shift + BITS))),
            });
        }
        Branch { used, slots }
    }
}

/// The positions that a hash leads through, the first one highest.
fn trie_order(hash: u32) -> u64 {
    (0..32 / BITS).fold(0, |order, level| {
        order << BITS | u64::from(hash >> (level * BITS) & MASK)
    })
}

/// Lays one trie over another, branch by branch.
pub(crate) struct Union<'a> {
    /// Merges two members that have the very same key.
    pub both: &'a mut dyn FnMut(&Entry, &Entry) -> Node,
    /// The hashes at which twins may meet. There the result is as the lower trie is.
    pub unsettled: Vec<u32>,
    pub shared: usize,
}

impl Union<'_> {
    pub fn maps(&mut self, lower: &Map, upper: &Map) -> Map {
        let root = self.branch(
            [lower, upper].map(|map| (map.root.used, &*map.root.slots)),
            0,
        );
        Map {
            root,
            len: (lower.len() + upper.len() - self.shared) as u32,
            ..Map::default()
        }
    }

    fn branch(&mut self, branches: [(u32, &[Slot]); 2], shift: u32) -> Arc<Branch> {
        let used = branches[0].0 | branches[1].0;
        let mut slots = Vec::with_capacity(used.count_ones() as usize);
        for pair in pairs(branches) {
            slots.push(match pair {
                (Some(lower), Some(upper)) => self.slot(lower, upper, shift + BITS),
                (one, other) => one.or(other).cloned().unwrap_or_default(),
            });
        }
        Arc::new(Branch { used, slots })
    }

    fn slot(&mut self, lower: &Slot, upper: &Slot, shift: u32) -> Slot {
        match (
            lower,
            upper,
            upper.hash().filter(|&hash| lower.hash() == Some(hash)),
        ) {
            (Slot::One(below), Slot::One(entry), Some(hash)) if below.key == entry.key => {
                self.shared += 1;
                Slot::One(Entry {
                    hash,
                    key: below.key.clone(),
                    node: (self.both)(below, entry),
                })
            }
            (_, _, Some(hash)) => {
                self.shared += super::Entries::over(slice::from_ref(upper)).count();
                self.unsettled.push(hash);
                lower.clone()
            }
            _ => {
                Slot::Branch(self.branch([lower, upper].map(|slot| as_branch(slot, shift)), shift))
            }
        }
    }
}

/// A slot as the branch that it is, or would be alone in.
fn as_branch(slot: &Slot, shift: u32) -> (u32, &[Slot]) {
    match (slot, slot.hash()) {
        (Slot::Branch(branch), _) => (branch.used, &branch.slots),
        (_, Some(hash)) => (1 << (hash >> shift & MASK), slice::from_ref(slot)),
        _ => (0, &[]),
    }
}
