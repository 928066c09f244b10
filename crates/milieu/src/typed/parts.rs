//! What all kinds share when they take a Rust value apart, copy it, or turn it into a tree.
//!
//! A value's *tree* is what a source would send for it. Plain paths, explanations and the schema
//! show a default's tree, and a typed write stores one. `Serialize` is not always the inverse of
//! `Deserialize`: it may redact, round or skip. So a derived type gives its tree field by field, and
//! a plain value whose tree reads back as another value has none.

use std::any::Any;
use std::sync::Arc;

use super::tables::{Boxed, Parts};
use crate::value::{Data, Map, Node};

/// What a tree is made for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// To be shown. A field that has no tree is left out, and so is one that is `None`.
    Show,
    /// To be merged with given values. Also, `null` stands for an item that has no tree.
    Merge,
    /// To be stored. Every part must have a tree.
    Write,
}

impl Purpose {
    /// The tree of a list's item or a map's value.
    pub(super) fn tree_of_item(self, item: &dyn Any, parts: &dyn Parts) -> Result<Node, NoTree> {
        match parts.to_tree(item, self) {
            Err(_) if self == Self::Merge => Ok(Node::new(Data::Null)),
            tree => tree,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum NoTree {
    CannotSerialize,
    /// The serialized form reads back as another value, or not at all.
    DoesNotRoundTrip,
}

/// Makes a copy of one value. Only a copy that is read from a tree can fail.
pub(crate) type Copier = Arc<dyn Fn() -> Option<Boxed> + Send + Sync>;

/// Says which part of a value is meant.
#[derive(Clone, Copy)]
pub(crate) enum PartName<'a> {
    /// A field of a struct, whose variant is 0, or of an enum's variant.
    Field { variant: usize, index: usize },
    /// An item of a list. What is inside an `Option` or a pointer is item 0.
    Item(usize),
    /// The value of a map's entry.
    Entry(&'a str),
}

/// A value that has been taken apart.
#[derive(Default)]
pub(crate) struct Pieces {
    pub variant: usize,
    /// A part that could be neither moved nor copied is `None`, and so is one that has been taken.
    pub parts: Vec<Option<Boxed>>,
    /// For a map: the key of each of the `parts`, at the same position.
    pub keys: Map,
}

impl Pieces {
    pub fn take(&mut self, name: PartName<'_>) -> Option<Boxed> {
        let index = match name {
            PartName::Field { variant, .. } if variant != self.variant => return None,
            PartName::Field { index, .. } | PartName::Item(index) => index,
            PartName::Entry(key) => self.keys.position(key)?,
        };
        self.parts.get_mut(index)?.take()
    }
}

/// Gives the index of a value's variant, and its parts.
type BorrowFn = fn(&dyn Any) -> (usize, Vec<&dyn Any>);

/// Gives the table of the part at an index.
pub(super) type TableAt<'a> = &'a dyn Fn(usize) -> &'static dyn Parts;

/// How the values of one type are taken apart, and put together again.
#[derive(Clone, Copy)]
pub struct Disassembly {
    pub borrow: BorrowFn,
    /// Gives the value back if its parts cannot be moved out, as those of a shared `Arc` cannot.
    pub into_parts: fn(Boxed) -> Result<Vec<Boxed>, Boxed>,
    /// Takes the index of a variant, and its parts.
    pub assemble: fn(usize, Vec<Boxed>) -> Boxed,
}

impl Disassembly {
    pub(super) fn parts<'a>(&self, value: &'a dyn Any) -> Vec<&'a dyn Any> {
        (self.borrow)(value).1
    }

    pub(super) fn take_apart(&self, value: Boxed, table_at: TableAt<'_>) -> Pieces {
        let mut pieces = Pieces {
            variant: (self.borrow)(&*value).0,
            ..Pieces::default()
        };
        match (self.into_parts)(value) {
            Ok(parts) => pieces.parts.extend(parts.into_iter().map(Some)),
            Err(value) => {
                for (index, part) in self.parts(&*value).into_iter().enumerate() {
                    let copier = table_at(index).copier(part);
                    pieces.parts.push(copier.and_then(|copy| copy()));
                }
            }
        }
        pieces
    }

    /// Copies the parts one by one, even where the whole has `Clone`. A clone of an `Arc` is shared,
    /// and could not be taken apart again.
    pub(super) fn copier(&self, value: &dyn Any, table_at: TableAt<'_>) -> Option<Copier> {
        let (variant, parts) = (self.borrow)(value);
        let mut copiers = Vec::with_capacity(parts.len());
        for (index, part) in parts.into_iter().enumerate() {
            copiers.push(table_at(index).copier(part)?);
        }
        let assemble = self.assemble;
        Some(Arc::new(move || {
            let mut copies = Vec::with_capacity(copiers.len());
            for copy in &copiers {
                copies.push(copy()?);
            }
            Some(assemble(variant, copies))
        }))
    }
}
