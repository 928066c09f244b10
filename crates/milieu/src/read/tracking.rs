//! Recording what a watcher has read, so that it runs again only when one of those things changes.

use std::sync::Arc;

use crate::error::Error;
use crate::path::Path;
use crate::status::Loads;
use crate::store::State;
use crate::value::Node;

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
    fn compare_with(&self, merged: &Node) -> Comparison {
        let found_now = merged.find_or_omitted_flag(&self.path);
        if self.is_on_the_way
            && let (Ok(Some(before)), Ok(Some(now))) = (&self.found, &found_now)
            && let (Some(before), Some(now)) = (before.as_map(), now.as_map())
        {
            return match (before.has_same_marks(now), before.shares_entries_with(now)) {
                (false, _) => Comparison::Changed,
                (true, false) => Comparison::Same,
                (true, true) => Comparison::UntouchedOnTheWay,
            };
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

    /// Whether any of these reads could find something else in `state`.
    pub fn have_changed(&self, state: &State) -> bool {
        if self.depends_on_everything {
            return true;
        }
        if let Some(statuses) = &self.statuses
            && !Arc::ptr_eq(statuses, state.statuses())
        {
            return true;
        }
        let merged = state.merged();
        let mut values = self.values.iter();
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
