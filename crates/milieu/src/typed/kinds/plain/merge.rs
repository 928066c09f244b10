//! Aligning the values of a plain type, whose layout is found by asking the type.

use super::Plain;
use super::layout::{Layout, PlainType};
use crate::deserialize::Failure;
use crate::merge::merge_trees;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::spelling::are_twins;
use crate::typed::defaults::DefaultsWalk;
use crate::typed::kinds::enumeration::Tagging;
use crate::typed::kinds::{list, map};
use crate::typed::merging::{Aligner, Pair, rename};
use crate::typed::tables::Merge;
use crate::value::{Data, Entry, Map, Node};

impl Merge for Plain {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        PlainType::new(self).align(aligner, pair, path);
    }

    /// Any other object than an enum's may leave a part of the default to be seen.
    fn is_overridden(&self, walk: &DefaultsWalk<'_>, given: &[Node]) -> bool {
        let plain = PlainType::new(self);
        plain.is_enum(walk.settings) && plain.fits(walk.merge_all(self, given), walk.settings)
    }
}

impl Merge for PlainType {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        let settings = aligner.settings;
        let layout = self.layout(settings);
        match layout {
            Layout::Unknown => return,
            Layout::List => return list::align_items(&self.child(None), aligner, pair, path),
            Layout::Map => {
                for (below, above) in map::match_entries(aligner, pair, path) {
                    let value = self.child(Some(&above.key));
                    let path = LazyPath::PrivateKey(&path, &above.key);
                    aligner.align_member(&value, pair, Some(&below), &above, path);
                }
                return;
            }
            // The text itself may be what one of the variants wants.
            Layout::Untagged => {}
            _ => pair.open_objects(),
        }
        if !pair.lower.is_map() || !pair.upper.is_map() {
            return;
        }
        if let Some(tagging) = layout.tagging()
            && self.are_different_variants(tagging, pair, settings)
        {
            return aligner.keep_one_variant(pair);
        }
        self.align_aliases(pair, settings);
        if !matches!(layout, Layout::Struct(_) | Layout::Variants(_)) && !aligner.lower_wins {
            self.drop_hidden_variants(layout, pair, settings);
        }

        // In any other layout serde hides the types of the members.
        if let Layout::Struct(_) | Layout::FlattenedStruct | Layout::Variants(_) = layout {
            let (lower, upper) = pair.objects();
            for entry in upper.entries() {
                if let Some(below) = lower.find(&entry.key).one() {
                    let member = self.child(Some(&below.key));
                    let path = LazyPath::Key(&path, &entry.key);
                    aligner.align_member(&member, pair, Some(below), entry, path);
                }
            }
        }
    }
}

impl PlainType {
    fn are_different_variants(&self, tagging: Tagging, pair: &Pair, settings: &Settings) -> bool {
        if tagging == Tagging::Untagged {
            return self.are_different_untagged_variants(pair, settings);
        }
        let (lower, upper) = pair.objects();
        match (tagging.name_in(&lower), tagging.name_in(&upper)) {
            (Some(below), Some(above)) => !are_twins(below.trim_ascii(), above.trim_ascii()),
            _ => false,
        }
    }

    /// An untagged enum has no name to compare. Two whole values are different variants if their
    /// merge is no value, or ignores a member that one of them needs.
    fn are_different_untagged_variants(&self, pair: &Pair, settings: &Settings) -> bool {
        let fits = |value: &Node| self.fits(value.clone(), settings);
        let ignores = |value: &Node, entry: &Entry| {
            let mut probed = value.clone();
            probed.replace_at(std::slice::from_ref(&entry.key), Node::new(Data::Probe));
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
    fn align_aliases(&self, pair: &mut Pair, settings: &Settings) {
        let (lower, upper) = pair.objects();
        if only_in(&upper, &lower).next().is_none() || only_in(&lower, &upper).next().is_none() {
            return;
        }
        let has_duplicate = |object: Node| {
            let failure = self.failure_of(object, settings);
            failure.as_ref().is_some_and(Failure::is_duplicate)
        };
        if !has_duplicate(merge_trees(pair.lower.clone(), &pair.upper)) {
            return;
        }
        for above in only_in(&upper, &lower).take(MAX_TRIED_MEMBERS) {
            let mut with_both = lower.clone();
            with_both.insert(above.key.clone(), above.node.clone());
            if !has_duplicate(Node::new(Data::Map(with_both.clone()))) {
                continue;
            }
            let is_other_name = |below: &&Entry| {
                let mut without = with_both.clone();
                without.retain(&|entry| entry.key != below.key);
                if has_duplicate(Node::new(Data::Map(without.clone()))) {
                    return false;
                }
                // Without its tag an enum has no duplicate either, but then it never sees a probe.
                without.insert(above.key.clone(), Node::new(Data::Probe));
                let failure = self.failure_of(Node::new(Data::Map(without)), settings);
                failure.is_some_and(|it| it.missing_field_name().is_none())
            };
            let mut candidates = only_in(&lower, &upper).take(MAX_TRIED_MEMBERS);
            if let Some(below) = candidates.find(is_other_name) {
                rename(&mut pair.upper, above, &below.key);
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
