//! What all kinds share when they prepare two trees for the plain merge.
//!
//! That merge joins objects deeply and takes twins as one key, which is right for a struct.
//! *Aligning* the trees first does the rest: JSON text becomes its object, an alias becomes the
//! field's name, a map's keys are marked as data, and an enum's former variant is dropped.
//!
//! Items of lists and maps are visited only where both trees have them. So aligning takes no more
//! time than the merge itself does.

use super::tables::Merge;
use crate::deserialize::{may_be_object, to_object};
use crate::error::Error;
use crate::merge::{Merger, Strategy};
use crate::path::{LazyPath, MAX_DEPTH};
use crate::settings::Settings;
use crate::value::{Data, Entry, Map, Node, Overlay};

/// The two values at one path. `lower` is `null` if there is none.
#[derive(Clone)]
pub(crate) struct Pair {
    pub lower: Node,
    pub upper: Node,
}

impl Pair {
    pub fn new(lower: Option<&Node>, upper: &Node) -> Self {
        Self {
            lower: lower.cloned().unwrap_or(Node::new(Data::Null)),
            upper: upper.clone(),
        }
    }

    /// Turns JSON text on either side into its object.
    pub(super) fn open_objects(&mut self) {
        for node in [&mut self.lower, &mut self.upper] {
            if let Some(object) = to_object(node) {
                node.data = Data::Map(object);
            }
        }
    }

    /// Both values as objects. One that is no object gives an empty one.
    pub(super) fn objects(&self) -> (Map, Map) {
        let object_in = |node: &Node| node.as_map().cloned().unwrap_or_default();
        (object_in(&self.lower), object_in(&self.upper))
    }
}

pub(crate) struct Aligner<'a> {
    pub settings: &'a Settings,
    /// Whether the upper layer only fills gaps.
    pub lower_wins: bool,
    /// Things that merge, but perhaps not as their author meant.
    pub warnings: &'a mut Vec<Error>,
}

impl<'a> Aligner<'a> {
    pub(super) fn new(settings: &'a Settings, warnings: &'a mut Vec<Error>) -> Self {
        Self {
            settings,
            lower_wins: false,
            warnings,
        }
    }

    pub fn align(&mut self, merge: &dyn Merge, pair: &mut Pair, path: LazyPath<'_>) {
        // Anything but an object takes the place of the value below, whatever its type.
        if to_object(&pair.upper).is_some() && path.depth() <= MAX_DEPTH {
            merge.align(self, pair, path);
        }
    }

    /// The upper value laid over the lower one, and the conflicts between them.
    pub(super) fn merge(
        &mut self,
        merge: &dyn Merge,
        mut pair: Pair,
        path: LazyPath<'_>,
    ) -> (Node, Vec<Error>) {
        self.align(merge, &mut pair, path);
        let mut merger = Merger::new(Strategy::Merge, 0);
        let merged = merger.merge_at(path, pair.lower, &pair.upper);
        (merged, merger.conflicts)
    }

    /// Aligns a member of the upper object with one of the lower object.
    pub(super) fn align_member(
        &mut self,
        merge: &dyn Merge,
        objects: &mut Pair,
        lower: Option<&Entry>,
        upper: &Entry,
        path: LazyPath<'_>,
    ) {
        if !may_be_object(&upper.node) {
            return;
        }
        let mut pair = Pair::new(lower.map(|entry| &entry.node), &upper.node);
        self.align(merge, &mut pair, path);
        if let Some(lower) = lower {
            replace_member(&mut objects.lower, lower, pair.lower);
        }
        replace_member(&mut objects.upper, upper, pair.upper);
    }

    /// The two objects are different variants of an enum, so only one of them may stay.
    pub(super) fn keep_one_variant(&self, pair: &mut Pair) {
        let only_removes = |object: &Map| object.overlay == Overlay::OnlyRemove;
        if self.lower_wins {
            pair.upper = pair.lower.clone();
        } else if !pair.upper.as_map().is_none_or(only_removes) {
            pair.lower.data = Data::Map(Map::default());
        }
    }
}

/// An object that has not changed stays shared with its layer.
fn replace_member(object: &mut Node, member: &Entry, value: Node) {
    if let Data::Map(object) = &mut object.data
        && value != member.node
    {
        object.insert(member.key.clone(), value);
    }
}

/// Changes to the keys of one object. They are made together, since even one rebuilds the object.
#[derive(Default)]
pub(super) struct Renames(Map);

impl Renames {
    /// Gives a member of `object` another key, unless that key is taken.
    pub fn add(&mut self, object: &Map, member: &Entry, new_key: &str) {
        if object.get(new_key).is_none() {
            let new_key = Node::new(Data::Text(new_key.into()));
            self.0.insert(member.key.clone(), new_key);
        }
    }

    pub fn apply(self, node: &mut Node) {
        if let Data::Map(object) = &mut node.data
            && !self.0.is_empty()
        {
            object.rename(&|key| Some(self.0.get(key)?.node.as_text()?.into()));
        }
    }
}

/// [`Renames`] for one member.
pub(super) fn rename(node: &mut Node, member: &Entry, new_key: &str) {
    let mut renames = Renames::default();
    if let Some(object) = node.as_map() {
        renames.add(object, member, new_key);
    }
    renames.apply(node);
}
