//! Changing the variant of an enum that lies where serde hides the types: inside a plain tagged or
//! untagged enum, or flattened into a plain struct.
//!
//! Such an enum cannot be asked for its layout. So the whole value around it is read, with and
//! without the members in question. A lower member is dropped only if it stands in the way of an
//! upper one, since nothing shows whether it is the old variant's or a neighbour's.

use super::layout::{Layout, PlainType};
use super::merge::{MAX_TRIED_MEMBERS, only_in};
use crate::merge::merge_trees;
use crate::settings::Settings;
use crate::text::SharedStr;
use crate::typed::merging::Pair;
use crate::value::{Data, Map, Node};

/// Two objects at one path inside a pair of values.
struct Overlap {
    way: Vec<SharedStr>,
    lower: Map,
    upper: Map,
}

impl PlainType {
    pub(super) fn drop_hidden_variants(
        &self,
        layout: Layout,
        pair: &mut Pair,
        settings: &Settings,
    ) {
        let (lower, upper) = pair.objects();
        let mut overlaps = Vec::new();
        let way = Vec::new();
        find_overlaps(Overlap { way, lower, upper }, &mut overlaps);

        let experiment = Experiment {
            plain: self,
            settings,
        };
        for overlap in &overlaps {
            if !overlap.way.is_empty() && experiment.is_other_external_variant(overlap, &pair.lower)
            {
                pair.lower.replace_at(&overlap.way, Node::empty());
            }
        }
        for overlap in overlaps.iter().filter(|it| it.changes_a_text()) {
            experiment.drop_denied_members(overlap, pair);
        }
        if layout == Layout::FlattenedStruct {
            experiment.drop_flattened_variants(pair);
        }
    }
}

fn find_overlaps(overlap: Overlap, found: &mut Vec<Overlap>) {
    for above in overlap.upper.entries() {
        if found.len() < MAX_TRIED_MEMBERS
            && let Some(below) = overlap.lower.find(&above.key).one()
            && let (Some(lower), Some(upper)) = (below.node.as_map(), above.node.as_map())
        {
            let inner = Overlap {
                way: [&overlap.way[..], std::slice::from_ref(&below.key)].concat(),
                lower: lower.clone(),
                upper: upper.clone(),
            };
            find_overlaps(inner, found);
        }
    }
    found.push(overlap);
}

impl Overlap {
    /// Whether a member has another text above than below, as the tag of another variant has.
    fn changes_a_text(&self) -> bool {
        self.upper.entries().iter().any(|above| {
            let below = self.lower.find(&above.key).one();
            matches!(above.node.data, Data::Text(_))
                && below.is_some_and(|below| below.node.as_text() != above.node.as_text())
        })
    }
}

/// Reads values of one type.
struct Experiment<'a> {
    plain: &'a PlainType,
    settings: &'a Settings,
}

impl Experiment<'_> {
    fn fits(&self, value: Node) -> bool {
        self.plain.fits(value, self.settings)
    }

    /// Only an externally tagged enum takes one member, and neither none nor one more.
    fn is_other_external_variant(&self, overlap: &Overlap, whole_lower: &Node) -> bool {
        let has_other_key = only_in(&overlap.upper, &overlap.lower).next().is_some();
        if overlap.lower.len() != 1 || overlap.upper.len() != 1 || !has_other_key {
            return false;
        }
        let with = |object: Map| {
            let mut whole = whole_lower.clone();
            whole.replace_at(&overlap.way, Node::new(Data::Map(object)));
            self.plain.failure_of(whole, self.settings)
        };
        let mut one_more = overlap.lower.clone();
        one_more.insert("\0".into(), Node::new(Data::Null));
        self.fits(whole_lower.clone())
            && with(Map::default()).is_some()
            && with(one_more).is_some_and(|failure| failure.unknown_field_name().is_none())
    }

    /// Drops the lower members that the lower value accepts, and that the merged value denies.
    fn drop_denied_members(&self, overlap: &Overlap, pair: &mut Pair) {
        let denied_in = |value: Node| {
            let failure = self.plain.failure_of(value, self.settings)?;
            Some(SharedStr::from(failure.unknown_field_name()?))
        };
        if only_in(&overlap.lower, &overlap.upper).next().is_none() {
            return;
        }
        while let Some(key) = denied_in(merge_trees(pair.lower.clone(), &pair.upper))
            && overlap.upper.twins(&key).next().is_none()
            && denied_in(pair.lower.clone()).is_none()
        {
            if !pair.lower.remove_at(&[&overlap.way[..], &[key]].concat()) {
                break;
            }
        }
    }

    /// A flattened enum takes the first member that names a variant, and ignores a second.
    fn drop_flattened_variants(&self, pair: &mut Pair) {
        let (lower, upper) = pair.objects();
        if only_in(&lower, &upper).next().is_none() {
            return;
        }
        for above in only_in(&upper, &lower).take(MAX_TRIED_MEMBERS) {
            let mut probed = merge_trees(pair.lower.clone(), &pair.upper);
            probed.replace_at(std::slice::from_ref(&above.key), Node::new(Data::Probe));
            if !self.fits(probed.clone()) {
                continue;
            }
            // The member is ignored. It is a variant if it is looked at once another is gone.
            for below in only_in(&lower, &upper).take(MAX_TRIED_MEMBERS) {
                let key = std::slice::from_ref(&below.key);
                let mut without = probed.clone();
                without.remove_at(key);
                let mut merged = without.clone();
                merged.replace_at(std::slice::from_ref(&above.key), above.node.clone());
                if !self.fits(without) && self.fits(merged) {
                    pair.lower.remove_at(key);
                    break;
                }
            }
        }
    }
}
