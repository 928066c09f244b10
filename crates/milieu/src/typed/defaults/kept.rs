//! The results of an app's default functions, kept so that each runs once in an environment.
//!
//! A default may be generated, as a random salt is. It must then be the same in every read.

use std::sync::Mutex;

use crate::hash::{extend_hash, hash_text};
use crate::path::Path;
use crate::sync::lock;
use crate::typed::parts::Copier;
use crate::value::Index;

/// Each item of a list or map has defaults of its own, and a live source can bring new items for
/// ever. Past this many defaults, further ones are made afresh for each read.
const MAX_KEPT: usize = 1 << 16;

/// Says which default is meant.
#[derive(PartialEq)]
pub(super) struct DefaultId {
    /// The address of the [`DefaultFunction`](super::DefaultFunction).
    pub function: usize,
    pub path: Path,
}

impl DefaultId {
    fn hash(&self) -> u32 {
        let segments = self.path.segments();
        segments.fold(self.function as u32, |hash, segment| {
            extend_hash(hash, hash_text(segment))
        })
    }
}

#[derive(Default)]
pub(super) struct KeptDefaults(Mutex<Table>);

#[derive(Default)]
struct Table {
    entries: Vec<(DefaultId, Copier)>,
    index: Index,
}

impl KeptDefaults {
    pub fn get(&self, id: &DefaultId) -> Option<Copier> {
        lock(&self.0).get(id)
    }

    /// Keeps a default. If another thread has been faster, that thread's is returned and stays.
    pub fn keep(&self, id: DefaultId, copier: Copier) -> Copier {
        let mut table = lock(&self.0);
        if let Some(earlier) = table.get(&id) {
            return earlier;
        }
        let position = table.entries.len();
        if position < MAX_KEPT {
            table.index.add(id.hash(), position);
            table.entries.push((id, copier.clone()));
        }
        copier
    }
}

impl Table {
    fn get(&self, id: &DefaultId) -> Option<Copier> {
        let is_match = |position: usize| self.entries[position].0 == *id;
        let position = self.index.find(id.hash(), &is_match)?;
        Some(self.entries[position].1.clone())
    }
}
