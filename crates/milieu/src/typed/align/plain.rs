//! Aligning the values of a plain type, whose layout is found by asking the type.

use super::{Aligner, Guide, Pair, rename};
use crate::deserialize::Failure;
use crate::path::LazyPath;
use crate::spelling::are_twins;
use crate::store::merge_trees;
use crate::typed::description::Tagging;
use crate::typed::layout::{Layout, PlainPlace};
use crate::typed::members::variant_name;
use crate::value::{Entry, Kind, Map, Node};

impl Aligner<'_> {
    pub(super) fn align_plain(&mut self, place: &PlainPlace, pair: &mut Pair, path: LazyPath<'_>) {
        let layout = place.layout(self.settings);
        match layout {
            Layout::Unknown => return,
            Layout::List => return self.align_list(&Guide::Plain(place.child(None)), pair, path),
            Layout::Map => {
                let guide_of = |entry: &Entry| Guide::Plain(place.child(Some(&entry.key)));
                return self.align_map(&guide_of, pair, path);
            }
            // The text itself may be what one of the variants wants.
            Layout::Untagged => {}
            _ => pair.open_objects(),
        }
        if !pair.lower.is_map() || !pair.upper.is_map() {
            return;
        }
        if let Some(tagging) = layout.tagging()
            && self.are_different_variants(place, tagging, pair)
        {
            return self.keep_one_variant(pair);
        }
        self.align_aliases(place, pair);
        if !matches!(layout, Layout::Struct(_) | Layout::Variants(_)) && !self.lower_wins {
            self.drop_hidden_variants(place, layout, pair);
        }

        // In any other layout serde hides the types of the members.
        if let Layout::Struct(_) | Layout::FlattenedStruct | Layout::Variants(_) = layout {
            let (lower, upper) = pair.objects();
            for entry in upper.entries() {
                if let Some(below) = lower.find(&entry.key).one() {
                    let guide = Guide::Plain(place.child(Some(&below.key)));
                    let path = LazyPath::Key(&path, &entry.key);
                    self.align_member(&guide, pair, Some(&below.key), entry, path);
                }
            }
        }
    }

    fn are_different_variants(&self, place: &PlainPlace, tagging: Tagging, pair: &Pair) -> bool {
        if tagging == Tagging::Untagged {
            return self.are_different_untagged_variants(place, pair);
        }
        let (lower, upper) = pair.objects();
        match (variant_name(tagging, &lower), variant_name(tagging, &upper)) {
            (Some(below), Some(above)) => !are_twins(below.trim_ascii(), above.trim_ascii()),
            _ => false,
        }
    }

    /// An untagged enum has no name to compare. Two whole values are different variants if their
    /// merge is no value, or ignores a member that one of them needs.
    fn are_different_untagged_variants(&self, place: &PlainPlace, pair: &Pair) -> bool {
        let fits = |value: &Node| place.failure_of(value.clone(), self.settings).is_none();
        let ignores = |value: &Node, entry: &Entry| {
            let mut probed = value.clone();
            probed.replace_at(std::slice::from_ref(&entry.key), Node::new(Kind::Probe));
            fits(&probed)
        };
        if !fits(&pair.lower) {
            return false;
        }
        let (lower, upper) = pair.objects();
        let merged = merge_trees(pair.lower.clone(), &pair.upper);
        if !fits(&pair.upper) {
            // A part of another variant, or a wrong one, must not vanish behind the default.
            let mut new_members = only_in(&upper, &lower).take(MAX_TRIED_MEMBERS);
            return pair.lower.is_default() && new_members.any(|entry| ignores(&merged, entry));
        }
        let loses_member = |side: &Node, members: &Map, others: &Map| {
            let mut own_members = only_in(members, others).take(MAX_TRIED_MEMBERS);
            own_members.any(|entry| ignores(&merged, entry) && !ignores(side, entry))
        };
        !fits(&merged)
            || loses_member(&pair.upper, &upper, &lower)
            || loses_member(&pair.lower, &lower, &upper)
    }

    /// Where the two objects have one field under different names, gives both the lower name.
    fn align_aliases(&self, place: &PlainPlace, pair: &mut Pair) {
        let (lower, upper) = pair.objects();
        if only_in(&upper, &lower).next().is_none() || only_in(&lower, &upper).next().is_none() {
            return;
        }
        let has_duplicate = |object: Node| {
            let failure = place.failure_of(object, self.settings);
            failure.as_ref().is_some_and(Failure::is_duplicate)
        };
        if !has_duplicate(merge_trees(pair.lower.clone(), &pair.upper)) {
            return;
        }
        for above in only_in(&upper, &lower).take(MAX_TRIED_MEMBERS) {
            let mut with_both = lower.clone();
            with_both.insert(above.key.clone(), above.node.clone());
            if !has_duplicate(Node::new(Kind::Map(with_both.clone()))) {
                continue;
            }
            let is_other_name = |below: &&Entry| {
                let mut without = with_both.clone();
                without.retain(&|entry| entry.key != below.key);
                if has_duplicate(Node::new(Kind::Map(without.clone()))) {
                    return false;
                }
                // Without its tag an enum has no duplicate either, but then it never sees a probe.
                without.insert(above.key.clone(), Node::new(Kind::Probe));
                let failure = place.failure_of(Node::new(Kind::Map(without)), self.settings);
                failure.is_some_and(|it| it.missing_field_name().is_none())
            };
            let mut candidates = only_in(&lower, &upper).take(MAX_TRIED_MEMBERS);
            if let Some(below) = candidates.find(is_other_name) {
                rename(&mut pair.upper, &above.key, &below.key);
            }
        }
    }
}

/// Each member that is tried costs a read of its object. No struct has more fields than this.
pub(super) const MAX_TRIED_MEMBERS: usize = 256;

/// The members of `object` that `other` lacks.
pub(super) fn only_in<'a>(object: &'a Map, other: &'a Map) -> impl Iterator<Item = &'a Entry> {
    let entries = object.entries().iter();
    entries.filter(|entry| other.twins(&entry.key).next().is_none())
}
