//! Maps.
//!
//! A map is read and merged entry by entry, also with its default. An entry that is not set is no
//! entry. The keys are data, so `apiUrl` and `api_url` are two entries, unless one comes from a source that
//! cannot keep a spelling, such as environment variables.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;

use serde::de::DeserializeOwned;

use super::plain::{Abilities, Plain, PlainParts};
use super::scalar::{self, NothingToAlign};
use crate::deserialize::{read_key, to_object};
use crate::error::{Error, ErrorKind};
use crate::path::LazyPath;
use crate::text::SharedStr;
use crate::typed::check::Blamed;
use crate::typed::defaults::{DefaultUse, Fallback, fallback_of};
use crate::typed::merging::{Aligner, Pair};
use crate::typed::outline::Outline;
use crate::typed::parts::{Copier, Disassembly, NoTree, PartName, Pieces, Purpose};
use crate::typed::reading::{Cursor, Gathered, Outcome, Reading};
use crate::typed::tables::{
    Boxed, Described, Kind, KindFn, Merge, MergeFn, Parts, PartsFn, Type, borrow, boxed, next_part,
    unbox,
};
use crate::value::{Data, Entry, Map, Node};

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

/// A map from `K` to `V`. Its parts are its keys and its values in turn.
pub trait Collection<K, V>: Any {
    const DISASSEMBLY: Disassembly;
    /// A key is one text, so serde reads it whole.
    const KEY: Plain;
}

impl<C, K, V> Collection<K, V> for C
where
    C: Any + Default + Extend<(K, V)> + IntoIterator<Item = (K, V)>,
    for<'a> &'a C: IntoIterator<Item = (&'a K, &'a V)>,
    K: Any + DeserializeOwned,
    V: Any,
{
    const KEY: Plain = Plain::of::<K>();
    const DISASSEMBLY: Disassembly = Disassembly {
        borrow: |value| {
            let mut parts: Vec<&dyn Any> = Vec::new();
            for (key, value) in borrow::<C>(value) {
                parts.push(key);
                parts.push(value);
            }
            (0, parts)
        },
        into_parts: |value| {
            let mut parts = Vec::new();
            for (key, value) in unbox::<C>(value) {
                parts.push(boxed(key));
                parts.push(boxed(value));
            }
            Ok(parts)
        },
        assemble: |_, parts| {
            let mut parts = parts.into_iter();
            // Not `collect`, for which a `BTreeMap` links a sort.
            let mut map = C::default();
            while let Some(key) = parts.next() {
                map.extend([(unbox::<K>(key), next_part::<V>(&mut parts))]);
            }
            boxed(map)
        },
    };
}

/// `DK` describes the keys, and `DV` the values.
pub(in crate::typed) const fn of<C: Collection<K, V>, K, V, DK: Described, DV: Described>() -> Type
{
    Type {
        kind: || {
            const {
                &MapKind {
                    key: C::KEY,
                    key_parts: DK::TYPE.parts,
                    value: DV::TYPE.kind,
                    assemble: C::DISASSEMBLY.assemble,
                }
            }
        },
        merge: merge_of::<DV>,
        parts: || {
            const {
                &MapParts {
                    key: DK::TYPE.parts,
                    value: DV::TYPE.parts,
                    merge: merge_of::<DV>,
                    disassembly: C::DISASSEMBLY,
                }
            }
        },
    }
}

fn merge_of<DV: Described>() -> &'static dyn Merge {
    const { &MapMerge(DV::TYPE.merge) }
}

// The derive knows a map by its type's name. These impls serve one that lies behind a `type` alias.

impl<K: Any + DeserializeOwned + Ord, T: Described> Described for BTreeMap<K, T> {
    const TYPE: Type = of::<Self, K, T, KeyBehindAlias<K>, T>();
}

impl<K, T, S> Described for HashMap<K, T, S>
where
    K: Any + DeserializeOwned + Eq + Hash,
    T: Described,
    S: Any + BuildHasher + Default,
{
    const TYPE: Type = of::<Self, K, T, KeyBehindAlias<K>, T>();
}

/// Generic code cannot ask which traits a key has, but it knows those of `String`.
struct KeyBehindAlias<K>(PhantomData<K>);

impl<K: Any + DeserializeOwned> Described for KeyBehindAlias<K> {
    const TYPE: Type = Type {
        kind: || const { &Plain::of::<K>() },
        merge: || &NothingToAlign,
        parts: || {
            if TypeId::of::<K>() == TypeId::of::<String>() {
                return const { scalar::of::<String>().parts }();
            }
            const { &PlainParts::new(const { &Plain::of::<K>() }, Abilities::NONE) }
        },
    };
}

struct MapKind {
    key: Plain,
    /// For the checks of a key.
    key_parts: PartsFn,
    value: KindFn,
    assemble: fn(usize, Vec<Boxed>) -> Boxed,
}

impl Kind for MapKind {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        let Some(node) = node else {
            return Outcome::Unset;
        };
        let Some(object) = to_object(node) else {
            return reading.refuse_form(node, "an object", at);
        };
        let known_object = at.known_valid.and_then(Node::as_map);
        let mut parts = Gathered::default();
        for entry in object.entries() {
            let known_valid = known_object.and_then(|known| known.get(&entry.key));
            let at = at.inner(
                entry.path_in(&at.path),
                known_valid.map(|known| &known.node),
            );
            let fallback = fallback_of(PartName::Entry(&entry.key), fallback);
            match reading.read((self.value)(), &entry.node, fallback.as_deref(), at) {
                Outcome::Unset => {}
                value @ Outcome::Value(_) => {
                    parts.add(self.read_key(reading, entry, at));
                    parts.add(value);
                }
                outcome => parts.add(outcome),
            }
        }
        parts.finish(|parts| (self.assemble)(0, parts))
    }

    fn outline(&'static self) -> Outline {
        Outline::Map(self.value)
    }
}

impl MapKind {
    fn read_key(&self, reading: &mut Reading<'_>, entry: &Entry, at: Cursor<'_>) -> Outcome {
        match read_key(entry, at.path, reading.settings, self.key.parse) {
            Ok(key) => {
                let node = entry.node.with_data(Data::Text(entry.key.clone()));
                reading.deliver(key, (self.key_parts)(), Some(&node), at)
            }
            Err(problem) => reading.refuse(problem),
        }
    }
}

struct MapMerge(MergeFn);

impl Merge for MapMerge {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        for (below, above) in match_entries(aligner, pair, path) {
            let path = LazyPath::PrivateKey(&path, &above.key);
            aligner.align_member(self.0(), pair, Some(&below), &above, path);
        }
    }
}

/// Marks the upper keys as data, and returns the lower and upper entries that merge with each other.
/// A plain type's map has this rule too.
pub(super) fn match_entries(
    aligner: &mut Aligner<'_>,
    pair: &mut Pair,
    path: LazyPath<'_>,
) -> Vec<(Entry, Entry)> {
    pair.open_objects();
    if let Data::Map(upper) = &mut pair.upper.data {
        upper.has_data_keys = true;
    }
    let (lower, upper) = pair.objects();
    let mut matches = Vec::new();
    if lower.is_empty() {
        return matches;
    }
    for above in upper.entries() {
        let Some(below) = lower.find(&above.key).one() else {
            continue;
        };
        if below.key == above.key || above.node.has_loose_key() || below.node.has_loose_key() {
            matches.push((below.clone(), above.clone()));
        } else if below.node.is_default() && upper.get(&below.key).is_none() {
            let cause = NearMiss {
                default_key: &below.key,
                origin: above.node.describe_origin(),
            };
            let warning = Error::at_path(ErrorKind::Conflict, &path.to_printable_path(), &cause);
            aligner.warnings.push(warning);
        }
    }
    matches
}

struct MapParts {
    key: PartsFn,
    value: PartsFn,
    merge: MergeFn,
    disassembly: Disassembly,
}

impl MapParts {
    fn table_at(&self, index: usize) -> &'static dyn Parts {
        if index.is_multiple_of(2) {
            (self.key)()
        } else {
            (self.value)()
        }
    }

    /// The text that a key is written as.
    fn text_of(&self, key: &dyn Any) -> Option<SharedStr> {
        let tree = (self.key)().to_tree(key, Purpose::Show).ok()?;
        Some(tree.as_text()?.into())
    }
}

impl Parts for MapParts {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree> {
        let mut map = Map::default();
        for entry in self.disassembly.parts(value).chunks_exact(2) {
            let key = self.text_of(entry[0]).ok_or(NoTree::CannotSerialize)?;
            map.insert(key, purpose.tree_of_item(entry[1], (self.value)())?);
        }
        Ok(Node::new(Data::Map(map)))
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        self.disassembly
            .copier(value, &|index| self.table_at(index))
    }

    fn default_use(&self, _: &Node, _: &Reading<'_>) -> DefaultUse {
        DefaultUse::AsTree((self.merge)())
    }

    fn table_of_part(&self, _: PartName<'_>) -> Option<&'static dyn Parts> {
        Some((self.value)())
    }

    fn take_apart(&self, value: Boxed) -> Pieces {
        let in_turn = self
            .disassembly
            .take_apart(value, &|index| self.table_at(index));
        let mut in_turn = in_turn.parts.into_iter();
        let mut pieces = Pieces::default();
        while let (Some(Some(key)), Some(value)) = (in_turn.next(), in_turn.next()) {
            if let Some(key) = self
                .text_of(&*key)
                .filter(|key| pieces.keys.get(key).is_none())
            {
                pieces.keys.insert(key, Node::new(Data::Null));
                pieces.parts.push(value);
            }
        }
        pieces
    }

    fn check(&self, value: &dyn Any, blamed: &Blamed<'_>, problems: &mut Vec<Error>) {
        for (index, part) in self.disassembly.parts(value).into_iter().enumerate() {
            self.table_at(index).check(part, blamed, problems);
        }
    }
}
