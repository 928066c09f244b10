//! Finding the watchers that a change may concern.
//!
//! A watcher is filed under a hash of each path it has read. A change is walked once, and only
//! the hashes of the paths in it are looked up. A false match costs one needless read, no more.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};

use super::State;
use crate::Path;
use crate::spelling::{chain, twin_hash};
use crate::tree::{Kind, Node};

/// The hashes of what a watcher has read.
pub(crate) type Interest = Vec<u32>;

/// Stands for every value.
pub(crate) const ROOT: u32 = 0;
/// Stands for the status of every load and source.
pub(crate) const STATUS: u32 = u32::MAX;

pub(crate) fn path_hash(path: &Path) -> u32 {
    path.segments()
        .fold(ROOT, |hash, segment| chain(hash, twin_hash(segment)))
}

/// Looks at a new state, and returns its new interest if it has read again.
pub(crate) type Wake = Box<dyn Fn(&Arc<State>) -> Option<Interest> + Send + Sync>;

pub(crate) struct Watcher {
    pub wake: Wake,
    pub filed: Mutex<Option<Arc<Filing>>>,
}

/// One watcher's entries in the table. Dropping it withdraws them, with no lock to take.
pub(crate) struct Filing {
    pub interest: Interest,
    pub watcher: Weak<Watcher>,
    /// The latest revision that the watcher has seen.
    pub seen: AtomicU64,
}

impl Filing {
    /// Whether the watcher has yet to see this revision. It is taken to see it now.
    pub fn advance_to(&self, revision: u64) -> bool {
        self.seen.fetch_max(revision, Ordering::Relaxed) < revision
    }
}

#[derive(Default)]
pub(crate) struct Table {
    buckets: Vec<Vec<(u32, Weak<Filing>)>>,
    /// Withdrawn entries count until the next sweep.
    entries: usize,
    /// Whether anyone has watched less than everything. Until then, as during the first load, no change is walked.
    has_paths: bool,
}

impl Table {
    pub fn insert(&mut self, filing: &Arc<Filing>) {
        for &hash in &filing.interest {
            self.has_paths |= hash != ROOT && hash != STATUS;
            if self.entries >= self.buckets.len() {
                self.sweep();
            }
            self.push(hash, Arc::downgrade(filing));
        }
    }

    fn push(&mut self, hash: u32, filing: Weak<Filing>) {
        let index = self.index(hash);
        if let Some(bucket) = self.buckets.get_mut(index) {
            bucket.push((hash, filing));
            self.entries += 1;
        }
    }

    fn index(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.buckets.len() as u64) >> 32) as usize
    }

    /// Drops withdrawn entries and leaves room for as many again as remain.
    fn sweep(&mut self) {
        let mut alive = Vec::new();
        while let Some(mut bucket) = self.buckets.pop() {
            while let Some(entry) = bucket.pop() {
                if entry.1.strong_count() > 0 {
                    alive.push(entry);
                }
            }
        }
        for _ in 0..alive.len() * 2 + 8 {
            self.buckets.push(Vec::new());
        }
        self.entries = 0;
        while let Some((hash, filing)) = alive.pop() {
            self.push(hash, filing);
        }
    }

    pub fn concerned(&mut self, old: &State, new: &State) -> Vec<Weak<Filing>> {
        // Under a mask, watchers have not read the merged view that is compared here.
        let concerns_all = old.mask.is_some() || new.mask.is_some();
        let mut search = Search {
            table: self,
            found: Vec::new(),
            concerns_all,
        };
        if search.table.has_paths {
            search.compare(ROOT, &old.merged, &new.merged);
        } else if !old.merged.is_same(&new.merged) {
            search.collect(ROOT);
        }
        if old.status_revision != new.status_revision {
            search.collect(STATUS);
        }
        if search.concerns_all {
            for bucket in &search.table.buckets {
                bucket
                    .iter()
                    .for_each(|(_, filing)| search.found.push(filing.clone()));
            }
        }
        search.found
    }
}

struct Search<'a> {
    table: &'a mut Table,
    found: Vec<Weak<Filing>>,
    /// Paths that lead nowhere are concerned too, as when a name becomes ambiguous or an object closed.
    concerns_all: bool,
}

impl Search<'_> {
    fn collect(&mut self, hash: u32) {
        let index = self.table.index(hash);
        if let Some(bucket) = self.table.buckets.get_mut(index) {
            bucket.retain(|(filed, filing)| {
                if *filed == hash {
                    self.found.push(filing.clone());
                }
                filing.strong_count() > 0
            });
        }
    }

    fn compare(&mut self, hash: u32, old: &Node, new: &Node) {
        if old.is_same(new) {
            return;
        }
        let (Kind::Map(before), Kind::Map(after)) = (&old.kind, &new.kind) else {
            self.everything(hash, old);
            return self.everything(hash, new);
        };
        self.collect(hash);
        self.concerns_all |= before.left_out().is_some() != after.left_out().is_some();
        before.diff(after, &mut |group| {
            let inner = chain(hash, group);
            let mut paired = 0;
            for old in before.group(group) {
                match after
                    .get(&old.key)
                    .filter(|new| new.node.has_exact_key() == old.node.has_exact_key())
                {
                    Some(new) => {
                        paired += 1;
                        self.compare(inner, &old.node, &new.node);
                    }
                    None => self.everything(inner, &old.node),
                }
            }
            let sizes = [before, after].map(|map| map.group(group).count());
            if sizes != [paired; 2] {
                after
                    .group(group)
                    .for_each(|new| self.everything(inner, &new.node));
                self.concerns_all |= sizes[0] > 1 || sizes[1] > 1;
            }
        });
    }

    fn everything(&mut self, hash: u32, node: &Node) {
        self.collect(hash);
        match &node.kind {
            Kind::Map(map) => {
                self.concerns_all |= map.left_out().is_some();
                for entry in map.iter() {
                    let group = twin_hash(&entry.key);
                    self.concerns_all = self.concerns_all || map.group(group).only().is_none();
                    self.everything(chain(hash, group), &entry.node);
                }
            }
            Kind::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.everything(chain(hash, twin_hash(&index.to_string())), item);
                }
            }
            _ => {}
        }
    }
}
