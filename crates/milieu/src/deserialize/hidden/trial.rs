//! One read of a tree, with all that can be seen of it from the outside.

use std::cell::RefCell;

use super::change::{Change, open_text};
use crate::deserialize::attempt::{Attempt, Outcome, Request};
use crate::deserialize::complaints::{self, Complaint, Seen};
use crate::deserialize::failure::{Cause, Failure, Place};
use crate::text::SharedStr;
use crate::value::{Map, Node};

pub(super) struct Trial {
    pub outcome: Outcome,
    /// Also those that serde has dropped.
    pub complaints: Vec<Complaint>,
    /// The values that serde has taken without saying their types, in that order.
    pub hidden_values: Vec<Place>,
}

impl Trial {
    pub fn run(request: &mut Request<'_>, tree: &Node) -> Self {
        let hidden_values = RefCell::default();
        let mut attempt = Attempt::new(request.settings);
        attempt.hidden_values = Some(&hidden_values);
        loop {
            let (outcome, complaints) = complaints::record(|| attempt.run(request, tree));
            let hidden_values = hidden_values.take();
            if let Some(outcome) = outcome {
                return Self {
                    outcome,
                    complaints,
                    hidden_values,
                };
            }
        }
    }

    pub fn failure(&self) -> Option<&Failure> {
        match &self.outcome {
            Outcome::Failed(failure) => Some(failure),
            Outcome::Read | Outcome::Unset => None,
        }
    }

    pub fn cause(&self) -> Option<&Cause> {
        self.failure().map(Failure::cause)
    }

    pub fn has_duplicate(&self) -> bool {
        self.failure().is_some_and(Failure::is_duplicate)
    }

    /// What each part of the type that has looked at the probe expected there.
    pub fn expected_at_probe(&self) -> Vec<&str> {
        let mut expected = Vec::new();
        for complaint in &self.complaints {
            if complaint.found == Seen::Probe {
                expected.push(complaint.expected.as_str());
            }
        }
        // Where the type is not hidden, the reader itself refuses the probe.
        let place = self.failure().and_then(Failure::place);
        if place.is_some_and(|place| place.node.is_probe()) {
            expected.push("");
        }
        expected
    }

    /// Whether `value` has fared in this trial exactly as a probe in its place has in `probed`.
    /// If so, nothing in the type accepts the value.
    pub fn refuses_like(&self, probed: &Trial, value: &Node) -> bool {
        if self.complaints.len() != probed.complaints.len() {
            return false;
        }
        // An enum words its complaint by the kind of value. But one complaint must be worded as the
        // probe's, or they could all be about an equal value in another place.
        let mut has_same_words = false;
        for (ours, theirs) in self.complaints.iter().zip(&probed.complaints) {
            if theirs.found == Seen::Probe {
                if !ours.found.is(value) {
                    return false;
                }
                has_same_words |= ours.expected == theirs.expected;
            } else if ours != theirs {
                return false;
            }
        }
        has_same_words
    }
}

/// A tree, and the means to try changes to it.
pub(super) struct Experiment<'a, 'b> {
    pub request: &'a mut Request<'b>,
    pub tree: &'a Node,
}

impl Experiment<'_, '_> {
    /// Reads a copy of the tree with these changes at `place`.
    pub fn try_changes(&mut self, place: &Place, changes: &[Change]) -> Trial {
        let mut tree = self.tree.clone();
        for change in changes {
            change.apply(&mut tree, self.segments_to(place));
        }
        Trial::run(self.request, &tree)
    }

    /// The way from the top of the tree to `place`.
    pub fn segments_to<'p>(&self, place: &'p Place) -> &'p [SharedStr] {
        &place.path.as_slice()[self.request.path.depth()..]
    }

    /// The object that has `place` as a member.
    pub fn keys_beside(&self, place: &Place) -> Map {
        let mut node = self.tree.clone();
        open_text(&mut node);
        let segments = self.segments_to(place);
        for segment in &segments[..segments.len().saturating_sub(1)] {
            node = node.child(segment).one().cloned().unwrap_or(Node::empty());
            open_text(&mut node);
        }
        node.as_map().cloned().unwrap_or_default()
    }
}
