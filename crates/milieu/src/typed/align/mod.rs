//! Preparing two trees, by their type, for the store's plain merge.
//!
//! That merge joins objects deeply and takes twins as one key, which is right for a struct. So
//! *aligning* the trees first does the rest:
//!
//! - JSON text that stands for an object becomes that object, and an alias becomes the field's name.
//! - A map is marked as having data keys, which stay apart.
//! - Where the upper tree names another variant of an enum, the lower value is dropped.
//!
//! Items of lists and maps are visited only where both trees have them. So aligning takes no more
//! time than the merge itself does.

mod described;
mod hidden;
mod plain;

use super::description::{Derived, Type, Variant};
use super::layout::PlainPlace;
use crate::deserialize::{to_list, to_object};
use crate::error::{Error, ErrorKind};
use crate::path::{LazyPath, MAX_DEPTH, Path, parse_index};
use crate::settings::Settings;
use crate::store::{Meeting, merge_trees};
use crate::sync::make_mut;
use crate::value::{Entry, Kind, Map, Node, Overlay};

/// The rest of a sentence that starts with the map's path.
#[derive(Debug, thiserror::Error)]
#[error(
    "has two entries, since the keys of a map keep their spelling: \"{default_key}\" is a default, \
     and a key that is spelt almost alike is given{origin}"
)]
struct NearMiss<'a> {
    default_key: &'a str,
    origin: String,
}

/// Aligns a layer with the layers below it, where the configuration `root` lies.
pub(super) fn align_layers(root: &'static Derived, meeting: &mut Meeting<'_>) {
    let mut aligner = Aligner {
        settings: meeting.settings,
        lower_wins: meeting.layer.info.strategy.only_fills_gaps(),
        warnings: meeting.warnings,
    };
    let path = root.path();
    let Some(upper) = meeting.upper.get(&path) else {
        return;
    };
    let lower = meeting.lower.get(&path);
    let before = Pair::new(lower, upper);
    let mut pair = before.clone();
    aligner.align(
        &Guide::Type(Type::Derived(root)),
        &mut pair,
        LazyPath::Start(&path),
    );
    if pair.lower != before.lower {
        meeting.lower.replace_at(path.as_slice(), pair.lower);
    }
    if pair.upper != before.upper {
        meeting.upper.replace_at(path.as_slice(), pair.upper);
    }
}

/// `upper` laid over `lower`, where both are values of the type `ty`.
pub(super) fn merge_typed(ty: Type, lower: Node, upper: Node, settings: &Settings) -> Node {
    let mut aligner = Aligner {
        settings,
        lower_wins: false,
        warnings: &mut Vec::new(),
    };
    let mut pair = Pair { lower, upper };
    aligner.align(&Guide::Type(ty), &mut pair, LazyPath::Start(&Path::root()));
    merge_trees(pair.lower, &pair.upper)
}

/// The two values at one place. `lower` is `null` if there is none.
#[derive(Clone)]
struct Pair {
    lower: Node,
    upper: Node,
}

impl Pair {
    fn new(lower: Option<&Node>, upper: &Node) -> Self {
        Self {
            lower: lower.cloned().unwrap_or(Node::new(Kind::Null)),
            upper: upper.clone(),
        }
    }

    /// Turns JSON text on either side into its object.
    fn open_objects(&mut self) {
        for node in [&mut self.lower, &mut self.upper] {
            if let Some(object) = to_object(node) {
                node.kind = Kind::Map(object);
            }
        }
    }

    /// Both values as objects. One that is no object gives an empty one.
    fn objects(&self) -> (Map, Map) {
        let object_in = |node: &Node| node.as_map().cloned().unwrap_or_default();
        (object_in(&self.lower), object_in(&self.upper))
    }
}

/// What is known of the type at one place.
enum Guide {
    Type(Type),
    /// The content of an enum's variant.
    Variant(&'static Variant),
    Plain(PlainPlace),
}

struct Aligner<'a> {
    settings: &'a Settings,
    /// Whether the upper layer only fills gaps.
    lower_wins: bool,
    warnings: &'a mut Vec<Error>,
}

impl Aligner<'_> {
    fn align(&mut self, guide: &Guide, pair: &mut Pair, path: LazyPath<'_>) {
        // Anything but an object takes the place of the value below, whatever its type.
        if to_object(&pair.upper).is_none() || path.depth() > MAX_DEPTH {
            return;
        }
        match guide {
            Guide::Type(ty) => self.align_type(*ty, pair, path),
            Guide::Variant(variant) => self.align_fields(variant, pair, path),
            Guide::Plain(place) => self.align_plain(place, pair, path),
        }
    }

    /// Aligns a member of the upper object with the member `lower_key` of the lower one.
    fn align_member(
        &mut self,
        guide: &Guide,
        objects: &mut Pair,
        lower_key: Option<&str>,
        upper: &Entry,
        path: LazyPath<'_>,
    ) {
        let lower = lower_key.and_then(|key| objects.lower.as_map()?.get(key));
        let before = Pair::new(lower.map(|entry| &entry.node), &upper.node);
        let mut pair = before.clone();
        self.align(guide, &mut pair, path);
        if pair.lower != before.lower
            && let (Kind::Map(object), Some(key)) = (&mut objects.lower.kind, lower_key)
        {
            object.insert(key.into(), pair.lower);
        }
        if pair.upper != before.upper
            && let Kind::Map(object) = &mut objects.upper.kind
        {
            object.insert(upper.key.clone(), pair.upper);
        }
    }

    /// `guide_of` gives the guide for an entry's value.
    fn align_map(
        &mut self,
        guide_of: &dyn Fn(&Entry) -> Guide,
        pair: &mut Pair,
        path: LazyPath<'_>,
    ) {
        pair.open_objects();
        if let Kind::Map(upper) = &mut pair.upper.kind {
            upper.has_data_keys = true;
        }
        let (lower, upper) = pair.objects();
        if lower.is_empty() {
            return;
        }
        for entry in upper.entries() {
            let Some(below) = lower.find(&entry.key).one() else {
                continue;
            };
            if below.key == entry.key || entry.node.has_loose_key() || below.node.has_loose_key() {
                let path = LazyPath::PrivateKey(&path, &entry.key);
                self.align_member(&guide_of(entry), pair, Some(&below.key), entry, path);
            } else if below.node.is_default() && upper.get(&below.key).is_none() {
                let cause = NearMiss {
                    default_key: &below.key,
                    origin: entry.node.describe_origin(),
                };
                let path = path.to_printable_path();
                self.warnings
                    .push(Error::at_path(ErrorKind::Conflict, &path, &cause));
            }
        }
    }

    /// Only an object of indexes merges with a list, or with another such object.
    fn align_list(&mut self, item: &Guide, pair: &mut Pair, path: LazyPath<'_>) {
        let Some(changes) = pair.upper.as_map().filter(|it| it.holds_indexes()).cloned() else {
            return;
        };
        if let Kind::Text(_) = pair.lower.kind
            && let Some(items) = to_list(&pair.lower, path)
        {
            pair.lower.kind = Kind::List(items);
        }
        for change in changes.entries() {
            let path = LazyPath::Key(&path, &change.key);
            let Kind::List(items) = &mut pair.lower.kind else {
                self.align_member(item, pair, Some(&change.key), change, path);
                continue;
            };
            let index = parse_index(&change.key).filter(|index| *index < items.len());
            let Some(index) = index else {
                continue;
            };
            let mut at_index = Pair::new(Some(&items[index]), &change.node);
            self.align(item, &mut at_index, path);
            make_mut(items)[index] = at_index.lower;
            if let Kind::Map(upper) = &mut pair.upper.kind {
                upper.insert(change.key.clone(), at_index.upper);
            }
        }
    }

    /// The two objects are different variants of an enum, so only one of them may stay.
    fn keep_one_variant(&self, pair: &mut Pair) {
        if self.lower_wins {
            pair.upper = pair.lower.clone();
        } else if pair
            .upper
            .as_map()
            .is_some_and(|it| it.overlay != Overlay::OnlyRemove)
        {
            pair.lower.kind = Kind::Map(Map::default());
        }
    }
}

/// Changes the key of a member, if `node` is an object.
fn rename(node: &mut Node, old_key: &str, new_key: &str) {
    if let Kind::Map(object) = &mut node.kind
        && old_key != new_key
        && object.get(new_key).is_none()
    {
        object.rename(old_key, new_key);
    }
}
