//! Laying one tree over another.
//!
//! The lower tree is changed in place wherever nothing else shares it. So laying many layers over
//! each other costs time in step with their total size, and a subtree that only one layer has is
//! never copied.

use std::sync::Arc;

use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::path::{LazyPath, Path, index_as_text, parse_index};
use crate::text::SharedStr;
use crate::value::{Data, Entry, Found, Map, Node, Overlay, list_keys};

/// How a source's values meet those of the layers below. Give one to
/// [`IntoSource::strategy`](crate::IntoSource::strategy) where a deep merge is not wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Objects merge at every depth; lists and scalars are replaced.
    #[default]
    Merge,
    /// Each top-level key is replaced whole.
    Replace,
    /// Only top-level keys that no lower layer has are taken.
    FillShallow,
    /// Only values that no lower layer has are taken, at any depth.
    Fill,
    /// Like [`Strategy::Merge`], but a list is appended to the list below.
    Append,
}

impl Strategy {
    /// Whether the lower value wins where both layers have one.
    pub(crate) fn only_fills_gaps(self) -> bool {
        matches!(self, Self::Fill | Self::FillShallow)
    }

    fn is_shallow(self) -> bool {
        matches!(self, Self::Replace | Self::FillShallow)
    }
}

impl Document {
    /// Lays `upper` over this document as one layer lies over another. Each value keeps its name.
    pub fn merge(self, upper: Document) -> Result<Self, Error> {
        let mut merger = Merger::new(Strategy::Merge, 0);
        let root = merger.merge(self.into_named_node()?, &upper.into_named_node()?);
        match merger.conflicts.into_iter().next() {
            Some(conflict) => Err(conflict),
            None => Ok(Self::from_node(root)),
        }
    }
}

/// `upper` laid over `lower` by the default strategy. A value in conflict overrides nothing.
pub(crate) fn merge_trees(lower: Node, upper: &Node) -> Node {
    Merger::new(Strategy::Merge, 0).merge(lower, upper)
}

/// A *conflict*: an upper value for which it is not clear what it should override.
/// Each message is the rest of a sentence that starts with the value's path.
#[derive(Debug, thiserror::Error)]
enum Conflict {
    #[error("leaves a gap: the list has no item {missing_index}")]
    Gap { missing_index: usize },
    #[error("overrides nothing: it is not clear how {upper} should match {lower} below")]
    Twins { upper: String, lower: String },
}

/// Lays one layer over the layers below it.
pub(crate) struct Merger {
    strategy: Strategy,
    /// The depth of the source's own top level, which the source's path pushes down.
    top_level: usize,
    /// Whether an index that leaves a gap spares the other changes to its list.
    pub takes_what_fits: bool,
    pub conflicts: Vec<Error>,
    /// Values that merge, but perhaps not as their author meant.
    #[cfg(not(target_family = "wasm"))]
    pub warnings: Vec<Error>,
}

/// Where in the trees the merge is.
#[derive(Clone, Copy)]
struct Level<'a> {
    path: LazyPath<'a>,
    depth: usize,
}

impl Level<'_> {
    fn member<'b>(&'b self, key: &'b str) -> Level<'b> {
        Level {
            path: LazyPath::Key(&self.path, key),
            depth: self.depth + 1,
        }
    }

    fn item(&self, index: usize) -> Level<'_> {
        Level {
            path: LazyPath::Index(&self.path, index),
            depth: self.depth + 1,
        }
    }
}

impl Merger {
    pub fn new(strategy: Strategy, top_level: usize) -> Self {
        Self {
            strategy,
            top_level,
            takes_what_fits: false,
            conflicts: Vec::new(),
            #[cfg(not(target_family = "wasm"))]
            warnings: Vec::new(),
        }
    }

    pub fn merge(&mut self, lower: Node, upper: &Node) -> Node {
        self.merge_at(LazyPath::Start(&Path::root()), lower, upper)
    }

    /// [`Merger::merge`] for two values that lie at `path`, which the conflicts then name.
    pub fn merge_at(&mut self, path: LazyPath<'_>, lower: Node, upper: &Node) -> Node {
        let level = Level { path, depth: 0 };
        self.merge_values(Some(lower), upper, level)
            .unwrap_or_else(Node::empty)
    }

    /// The value that results at one place, or `None` if there is none.
    fn merge_values(
        &mut self,
        lower: Option<Node>,
        upper: &Node,
        level: Level<'_>,
    ) -> Option<Node> {
        #[cfg(not(target_family = "wasm"))]
        if let Some(lower) = lower.as_ref().filter(|_| !self.strategy.only_fills_gaps()) {
            self.warnings
                .extend(warning_about_null(lower, upper, level.path));
        }
        match &upper.data {
            Data::Deleted => None,
            _ if self.strategy.is_shallow() && level.depth > self.top_level => {
                Some(self.winner(lower, upper))
            }
            Data::Map(object) if object.overlay != Overlay::Replace => {
                self.merge_object_over(lower, upper, object, level)
            }
            Data::List(items) if self.strategy == Strategy::Append => {
                let below = lower.as_ref().and_then(Node::as_list).unwrap_or_default();
                // `concat` would add more to the bundle than this loop does.
                let mut joined = below.to_vec();
                for item in items.iter() {
                    joined.push(item.clone());
                }
                Some(upper.with_data(Data::List(Arc::new(joined))))
            }
            _ => Some(self.winner(lower, upper)),
        }
    }

    /// The value that is taken whole where two values do not merge.
    fn winner(&self, lower: Option<Node>, upper: &Node) -> Node {
        if let Some(lower) = lower
            && self.strategy.only_fills_gaps()
        {
            return lower;
        }
        let mut winner = upper.clone();
        // The overlay has done its work, and must not act again if the result becomes a source.
        if let Data::Map(object) = &mut winner.data {
            object.is_whole =
                object.overlay == Overlay::Replace || self.strategy == Strategy::Replace;
            object.overlay = Overlay::Merge;
        }
        winner
    }

    /// [`Merger::merge_values`] for an `upper` that holds `object`.
    fn merge_object_over(
        &mut self,
        lower: Option<Node>,
        upper: &Node,
        object: &Map,
        level: Level<'_>,
    ) -> Option<Node> {
        let origin = match &lower {
            Some(lower) if self.strategy.only_fills_gaps() => lower.origin.clone(),
            _ => upper.origin.clone(),
        };
        let data = match lower {
            Some(Node {
                data: Data::Map(below),
                ..
            }) => Data::Map(self.merge_objects(below, object, level)),
            Some(Node {
                data: Data::List(ref items),
                ..
            }) if object.holds_indexes() => match self.change_items(items, object, level) {
                Some(items) => Data::List(Arc::new(items)),
                None => return lower,
            },
            _ if object.overlay == Overlay::OnlyRemove => return lower,
            // There is nothing to merge with, but the marks of deletions must still go.
            _ if object.overlay == Overlay::Edit => {
                Data::Map(self.merge_objects(Map::default(), object, level))
            }
            _ => return Some(self.winner(lower, upper)),
        };
        Some(Node { data, origin })
    }

    fn merge_objects(&mut self, mut lower: Map, upper: &Map, level: Level<'_>) -> Map {
        if lower.is_empty() && lower.deleted_keys().is_empty() && upper.overlay == Overlay::Merge {
            let mut merged = upper.clone();
            merged.omits_off_flags = lower.omits_off_flags;
            merged.is_whole = lower.is_whole;
            return merged;
        }
        lower.has_data_keys |= upper.has_data_keys;
        // All keys are matched before any is added, or an upper key could match its own sibling.
        let keys = self.match_keys(&lower, upper, level);
        let mut has_removals = false;
        for (key, entry) in keys.into_iter().zip(upper.entries()) {
            let below = lower.take(&key);
            let mut member = level.member(&key);
            if cfg!(not(target_family = "wasm"))
                && lower.has_data_keys
                && entry.node.has_private_key()
            {
                member.path = LazyPath::PrivateKey(&level.path, &key);
            }
            match self.merge_values(below, &entry.node, member) {
                Some(merged) => lower.insert(key, merged),
                None => {
                    lower.note_deletion(key);
                    has_removals = true;
                }
            }
        }
        if has_removals {
            lower.drop_vacant();
        }
        lower
    }

    /// For each entry of `upper`, the key that it has in the result. The lower spelling stays.
    fn match_keys(&mut self, lower: &Map, upper: &Map, level: Level<'_>) -> Vec<SharedStr> {
        let mut keys = Vec::with_capacity(upper.len());
        // The keys in conflict so far. A conflict is reported once for all twins of a name.
        let mut in_conflict = Map::default();
        for entry in upper.entries() {
            let overridden = find_overridden(entry, lower, upper);
            keys.push(overridden.one().unwrap_or(entry).key.clone());

            if let Found::Several = overridden
                && in_conflict.twins(&entry.key).next().is_none()
            {
                in_conflict.insert(entry.key.clone(), Node::new(Data::Null));
                let conflict = Conflict::Twins {
                    upper: list_keys(&mut upper.twins(&entry.key)),
                    lower: list_keys(&mut lower.twins(&entry.key)),
                };
                self.report(entry, &conflict, level);
            }
        }
        keys
    }

    /// The list with the items that `changes` names by index, or `None` if they leave a gap.
    fn change_items(
        &mut self,
        list: &[Node],
        changes: &Map,
        level: Level<'_>,
    ) -> Option<Vec<Node>> {
        let mut items = Vec::with_capacity(list.len());
        let mut index = 0;
        loop {
            let below = list.get(index).cloned();
            let item = match changes.get(&index_as_text(index)) {
                Some(change) => self.merge_values(below, &change.node, level.item(index)),
                None if below.is_some() => below,
                None => break,
            };
            if let Some(item) = item {
                items.push(item);
            }
            index += 1;
        }
        let is_beyond_the_end = |entry: &&Entry| parse_index(&entry.key) > Some(index);
        for stray in changes.entries().iter().filter(is_beyond_the_end) {
            let missing_index = index;
            self.report(stray, &Conflict::Gap { missing_index }, level);
            if !self.takes_what_fits {
                return None;
            }
        }
        Some(items)
    }

    fn report(&mut self, entry: &Entry, conflict: &Conflict, level: Level<'_>) {
        let path = level.path.to_path().child(&entry.key);
        let predicate = format!("{conflict}{}", entry.node.describe_origin());
        let error = Error::at_path(ErrorKind::Conflict, &path, &predicate);
        self.conflicts
            .push(error.with_source_id(entry.node.source_id()));
    }
}

/// The lower entry that an upper entry overrides. `Several` if twins make that unclear.
fn find_overridden<'a>(entry: &Entry, lower: &'a Map, upper: &Map) -> Found<&'a Entry> {
    if let Some(same_key) = lower.get(&entry.key) {
        return Found::One(same_key);
    }
    if entry.node.has_exact_key() {
        return Found::None;
    }
    let needs_loose_twin = lower.has_data_keys && !entry.node.has_loose_key();
    match lower.find_twin(&entry.key) {
        Found::One(twin) if needs_loose_twin && !twin.node.has_loose_key() => Found::None,
        Found::Several if needs_loose_twin => Found::None,
        // Another upper key has taken the twin, and twins within one source stay distinct.
        Found::One(twin) if upper.get(&twin.key).is_some() => Found::None,
        // Several upper keys compete for the twin.
        Found::One(_) if upper.twins(&entry.key).nth(1).is_some() => Found::Several,
        found => found,
    }
}

/// In YAML, a key whose lines are all commented out is `null`, and so removes the `lower` value.
#[cfg(not(target_family = "wasm"))]
fn warning_about_null(lower: &Node, upper: &Node, path: LazyPath<'_>) -> Option<Error> {
    let is_blank = upper.written().filter(|_| upper.is_null())?.is_empty();
    if lower.is_null() || lower.is_typed_default() {
        return None;
    }
    let (here, below) = (upper.describe_origin(), lower.describe_origin());
    let predicate = if is_blank {
        format!(
            "has nothing after its key{here}, which is null and removes the lower value{below}; to keep that, comment the key out too"
        )
    } else if lower.as_map().is_some_and(|section| !section.is_empty()) {
        format!(
            "is null{here}, which removes the whole lower section{below}; to keep that, remove the key"
        )
    } else {
        return None;
    };
    Some(Error::at_path(
        ErrorKind::Conflict,
        &path.to_printable_path(),
        &predicate,
    ))
}
