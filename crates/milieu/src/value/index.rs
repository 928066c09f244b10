//! The hash table that lets a [`Map`](super::Map) find an entry without a scan.
//!
//! It is an open-addressing table with linear probing, from a hash to positions in the map's list
//! of entries. The standard library's `HashMap` would add several kilobytes to the bundle.

#[derive(Clone, Default)]
pub(crate) struct Index {
    /// The length is zero or a power of two, and at least half of the slots are free.
    slots: Vec<Option<Slot>>,
    used: usize,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    position: u32,
}

impl Index {
    /// The first position that was added under `hash` and that `is_match` accepts.
    pub fn find(&self, hash: u32, is_match: &dyn Fn(usize) -> bool) -> Option<usize> {
        let mut place = hash as usize;
        // A free slot ends the search, and there always is one.
        while let Some(Some(slot)) = self.slots.get(self.wrap(place)) {
            let position = slot.position as usize;
            if slot.hash == hash && is_match(position) {
                return Some(position);
            }
            place = place.wrapping_add(1);
        }
        None
    }

    pub fn add(&mut self, hash: u32, position: usize) {
        self.used += 1;
        if self.used * 2 > self.slots.len() {
            self.grow();
        }
        self.fill_free_slot(Slot {
            hash,
            position: position as u32,
        });
    }

    fn grow(&mut self) {
        let length = (self.slots.len() * 2).max(8);
        let old_slots = std::mem::replace(&mut self.slots, vec![None; length]);
        for slot in old_slots.into_iter().flatten() {
            self.fill_free_slot(slot);
        }
    }

    fn fill_free_slot(&mut self, slot: Slot) {
        let mut place = self.wrap(slot.hash as usize);
        while self.slots[place].is_some() {
            place = self.wrap(place + 1);
        }
        self.slots[place] = Some(slot);
    }

    /// `place` modulo the number of slots.
    fn wrap(&self, place: usize) -> usize {
        place & self.slots.len().wrapping_sub(1)
    }
}
