//! Recording what a watcher has read, so that it runs again only when one of those things changes.

use std::sync::Arc;

use crate::error::Error;
use crate::path::Path;
use crate::status::Loads;
use crate::store::State;
use crate::value::{Data, Node};

/// All that one run of a watcher has read, with what it found.
#[derive(Default)]
pub(crate) struct Dependencies {
    values: Vec<ReadValue>,
    /// Set if any status was read.
    statuses: Option<Arc<Loads>>,
    /// Whether any change at all may matter. The values that an explanation lists as hidden can
    /// change while the value itself does not.
    depends_on_everything: bool,
}

struct ReadValue {
    path: Path,
    found: Result<Option<Node>, Error>,
    /// Whether the read only passed through the value, so that an object's members do not matter.
    is_on_the_way: bool,
}

enum Comparison {
    Changed,
    Same,
    /// The value is an object on the way to another, and is the very same one as before.
    UntouchedOnTheWay,
}

impl ReadValue {
    fn compare_with(&mut self, merged: &Node) -> Comparison {
        let found_now = merged.find_or_omitted_flag(&self.path);
        if self.is_on_the_way
            && let (Ok(Some(before)), Ok(Some(now))) = (&mut self.found, &found_now)
            && let (Data::Map(before), Some(now)) = (&mut before.data, now.as_map())
        {
            if !before.has_same_marks(now) {
                return Comparison::Changed;
            }
            if before.shares_entries_with(now) {
                return Comparison::UntouchedOnTheWay;
            }
            // The next comparison can then stop here, and the old object is not kept alive.
            *before = now.clone();
            return Comparison::Same;
        }
        if found_now.as_ref().copied() == self.found.as_ref().map(Option::as_ref) {
            Comparison::Same
        } else {
            Comparison::Changed
        }
    }
}

impl Dependencies {
    pub(super) fn add_value(
        &mut self,
        path: &Path,
        found: &Result<Option<&Node>, Error>,
        is_on_the_way: bool,
    ) {
        self.values.push(ReadValue {
            path: path.clone(),
            found: found.clone().map(|node| node.cloned()),
            is_on_the_way,
        });
    }

    pub(super) fn add_statuses(&mut self, state: &State) {
        self.statuses = Some(state.statuses().clone());
    }

    pub(super) fn add_everything(&mut self) {
        self.depends_on_everything = true;
    }

    /// Whether any of these reads could find something else in `state`. Once they could, the
    /// record is spent: read again, and make a new one.
    pub fn have_changed(&mut self, state: &State) -> bool {
        if self.depends_on_everything {
            return true;
        }
        if let Some(statuses) = &self.statuses
            && !Arc::ptr_eq(statuses, state.statuses())
        {
            return true;
        }
        let merged = state.merged();
        let mut values = self.values.iter_mut();
        while let Some(read) = values.next() {
            match read.compare_with(merged) {
                Comparison::Changed => return true,
                Comparison::Same => {}
                // The reads up to the end of this way all lie inside the object.
                Comparison::UntouchedOnTheWay => _ = values.find(|it| !it.is_on_the_way),
            }
        }
        false
    }
}
