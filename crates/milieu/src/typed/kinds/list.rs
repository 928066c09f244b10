//! Arrays, lists and sets.
//!
//! A list is read item by item, from a JSON list, an object of indexes, or text with commas. It
//! takes the place of a lower list whole. Only an object of indexes merges with one, item by item.

use std::any::Any;
use std::sync::Arc;

use crate::deserialize::to_list;
use crate::error::Error;
use crate::path::{LazyPath, index_as_text, parse_index};
use crate::sync::make_mut;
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
use crate::value::{Data, Node};

/// A list or set of `T`.
pub trait Collection<T>: Any {
    const DISASSEMBLY: Disassembly;
}

impl<C, T> Collection<T> for C
where
    C: Any + FromIterator<T> + IntoIterator<Item = T>,
    for<'a> &'a C: IntoIterator<Item = &'a T>,
    T: Any,
{
    const DISASSEMBLY: Disassembly = Disassembly {
        borrow: |value| (0, borrowed_items(borrow::<C>(value))),
        into_parts: |value| Ok(unbox::<C>(value).into_iter().map(boxed).collect()),
        assemble: |_, parts| boxed(parts.into_iter().map(unbox::<T>).collect::<C>()),
    };
}

fn borrowed_items<'a, T: Any>(items: impl IntoIterator<Item = &'a T>) -> Vec<&'a dyn Any> {
    items.into_iter().map(|item| item as &dyn Any).collect()
}

/// The [`Type`] of a list whose items `$item` describes.
macro_rules! list_type {
    ($item:ty, $length:expr, $disassembly:expr) => {
        Type {
            kind: || {
                const {
                    &List {
                        item: <$item>::TYPE.kind,
                        length: $length,
                        assemble: $disassembly.assemble,
                    }
                }
            },
            merge: merge_of::<$item>,
            parts: || {
                const {
                    &ListParts {
                        item: <$item>::TYPE.parts,
                        merge: merge_of::<$item>,
                        disassembly: $disassembly,
                    }
                }
            },
        }
    };
}

pub(in crate::typed) const fn of<C: Collection<T>, T, D: Described>() -> Type {
    list_type!(D, None, C::DISASSEMBLY)
}

pub(in crate::typed) const fn of_array<T: Any, const N: usize, D: Described>() -> Type {
    list_type!(D, Some(N), array_disassembly::<T, N>())
}

const fn array_disassembly<T: Any, const N: usize>() -> Disassembly {
    Disassembly {
        borrow: |value| (0, borrowed_items(borrow::<[T; N]>(value))),
        into_parts: |value| Ok(unbox::<[T; N]>(value).into_iter().map(boxed).collect()),
        assemble: |_, parts| {
            let mut parts = parts.into_iter();
            boxed::<[T; N]>(std::array::from_fn(|_| next_part(&mut parts)))
        },
    }
}

fn merge_of<D: Described>() -> &'static dyn Merge {
    const { &ListMerge(D::TYPE.merge) }
}

/// The derive knows a list by its type's name. This impl serves one that lies behind a `type` alias.
impl<T: Described> Described for Vec<T> {
    const TYPE: Type = of::<Self, T, T>();
}

struct List {
    item: KindFn,
    /// Set for an array.
    length: Option<usize>,
    assemble: fn(usize, Vec<Boxed>) -> Boxed,
}

impl Kind for List {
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
        let Some(items) = to_list(node, at.path) else {
            return reading.refuse_form(node, "a list", at);
        };
        if let Some(length) = self.length.filter(|length| *length != items.len()) {
            return reading.refuse_form(node, &format!("a list of {length} items"), at);
        }

        let kind = (self.item)();
        let known_items = at.known_valid.and_then(Node::as_list).unwrap_or_default();
        let mut values = Gathered::default();
        for (index, item) in items.iter().enumerate() {
            let at = at.inner(LazyPath::Index(&at.path, index), known_items.get(index));
            let fallback = fallback_of(PartName::Item(index), fallback);
            let mut outcome = reading.read(kind, item, fallback.as_deref(), at);
            if matches!(outcome, Outcome::Unset) && kind.is_optional(reading.settings) {
                outcome = reading.read_or_fall_back(kind, None, None, at);
            }
            values.add(match outcome {
                Outcome::Unset => reading.refuse_unset(at.path, Some(item)),
                outcome => outcome,
            });
        }
        values.finish(|items| (self.assemble)(0, items))
    }

    fn outline(&'static self) -> Outline {
        Outline::List {
            item: self.item,
            length: self.length,
        }
    }
}

struct ListMerge(MergeFn);

impl Merge for ListMerge {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        align_items(self.0(), aligner, pair, path);
    }
}

/// Aligns each item that an upper object of indexes names. A plain type's list has this rule too.
pub(super) fn align_items(
    item: &dyn Merge,
    aligner: &mut Aligner<'_>,
    pair: &mut Pair,
    path: LazyPath<'_>,
) {
    let Some(changes) = pair.upper.as_map().filter(|it| it.holds_indexes()).cloned() else {
        return;
    };
    if let Data::Text(_) = pair.lower.data
        && let Some(items) = to_list(&pair.lower, path)
    {
        pair.lower.data = Data::List(items);
    }
    for change in changes.entries() {
        let path = LazyPath::Key(&path, &change.key);
        let Data::List(items) = &mut pair.lower.data else {
            let below = pair
                .lower
                .as_map()
                .and_then(|it| it.get(&change.key))
                .cloned();
            aligner.align_member(item, pair, below.as_ref(), change, path);
            continue;
        };
        let Some(index) = parse_index(&change.key).filter(|index| *index < items.len()) else {
            continue;
        };
        let mut at_index = Pair::new(Some(&items[index]), &change.node);
        aligner.align(item, &mut at_index, path);
        make_mut(items)[index] = at_index.lower;
        if let Data::Map(upper) = &mut pair.upper.data {
            upper.insert(change.key.clone(), at_index.upper);
        }
    }
}

struct ListParts {
    item: PartsFn,
    merge: MergeFn,
    disassembly: Disassembly,
}

impl Parts for ListParts {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree> {
        let mut items = Vec::new();
        for item in self.disassembly.parts(value) {
            items.push(purpose.tree_of_item(item, (self.item)())?);
        }
        Ok(Node::new(Data::List(Arc::new(items))))
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        self.disassembly.copier(value, &|_| (self.item)())
    }

    fn default_use(&self, _: &Node, _: &Reading<'_>) -> DefaultUse {
        DefaultUse::AsTree((self.merge)())
    }

    fn table_of_part(&self, _: PartName<'_>) -> Option<&'static dyn Parts> {
        Some((self.item)())
    }

    fn take_apart(&self, value: Boxed) -> Pieces {
        self.disassembly.take_apart(value, &|_| (self.item)())
    }

    fn check(&self, value: &dyn Any, blamed: &Blamed<'_>, problems: &mut Vec<Error>) {
        for (index, item) in self.disassembly.parts(value).into_iter().enumerate() {
            (self.item)().check(item, &blamed.child(&index_as_text(index)), problems);
        }
    }
}
