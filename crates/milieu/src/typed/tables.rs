//! The three traits of a type. Each has a table of functions, and a table keeps all of its
//! functions in the wasm. So what not every app needs is in a table that not every app names.
//!
//! | table | is named by |
//! |---|---|
//! | [`Kind`] | every read |
//! | [`Merge`] | a `Setup`, and a computed default of a list, map, enum or plain type |
//! | [`Parts`] | a computed default, a typed write, and a value with checks that serde builds |
//!
//! The object behind one table points only to the same table of the types inside it.

use std::any::Any;

use super::check::Blamed;
use super::defaults::{DefaultUse, DefaultsWalk, Fallback, FieldPath};
use super::merging::{Aligner, Pair};
use super::outline::Outline;
use super::parts::{Copier, NoTree, PartName, Pieces, Purpose};
use super::reading::{Cursor, Outcome, Reading};
use crate::error::Error;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::value::Node;

/// A value of the type that the table beside it belongs to.
pub type Boxed = Box<dyn Any>;

// These are functions, since a type may hold itself.
pub type KindFn = fn() -> &'static dyn Kind;
pub type MergeFn = fn() -> &'static dyn Merge;
pub type PartsFn = fn() -> &'static dyn Parts;

/// The tables of one type. Take one out only in a constant, or all three are linked.
#[derive(Clone, Copy)]
pub struct Type {
    pub kind: KindFn,
    pub merge: MergeFn,
    pub parts: PartsFn,
}

/// Names a [`Type`] to generic code.
pub trait Described: 'static {
    const TYPE: Type;
}

/// Reading a value.
pub trait Kind: Sync {
    /// The value of `node`, or what the type makes of no value. The fallback fills in whatever is
    /// not given inside. Call this through `Reading::read`.
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome;

    /// Whether a value may be left out, and is then `None`.
    fn is_optional(&'static self, _settings: &Settings) -> bool {
        false
    }

    fn outline(&'static self) -> Outline;
}

/// Merging layers, and giving the layer of defaults.
pub trait Merge: Sync {
    /// Rewrites two values so that their plain merge is right. The upper one is an object.
    fn align(&self, _aligner: &mut Aligner<'_>, _pair: &mut Pair, _path: LazyPath<'_>) {}

    /// The defaults at and below one field, where the layers have the `given` values. Only a kind
    /// with fields needs this; with `None`, the walk shows the fallback whole.
    fn defaults_inside(
        &self,
        _walk: &DefaultsWalk<'_>,
        _given: &[Node],
        _fallback: Option<&dyn Fallback>,
        _at: FieldPath<'_>,
    ) -> Option<Option<Node>> {
        None
    }

    /// Whether the `given` objects leave nothing of a default to be seen.
    fn is_overridden(&self, _walk: &DefaultsWalk<'_>, _given: &[Node]) -> bool {
        false
    }
}

/// Working on a Rust value. Its *parts* are its fields, its items, or its keys and values in turn.
pub trait Parts: Sync {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree>;

    /// A function that makes copies of `value`, if it can be copied in some way.
    fn copier(&self, value: &dyn Any) -> Option<Copier>;

    /// How a default of this type helps to read the value `given`.
    fn default_use(&self, given: &Node, reading: &Reading<'_>) -> DefaultUse;

    fn table_of_part(&self, _name: PartName<'_>) -> Option<&'static dyn Parts> {
        None
    }

    fn take_apart(&self, _value: Boxed) -> Pieces {
        Pieces::default()
    }

    /// The field that `route` leads to, by the index of a field for each struct on the way.
    fn follow(&self, _value: Boxed, _route: &[usize]) -> Option<Boxed> {
        None
    }

    /// Runs every check inside `value`.
    fn check(&self, _value: &dyn Any, _blamed: &Blamed<'_>, _problems: &mut Vec<Error>) {}
}

const WRONG_TYPE: &str = "a table is only used for values of its own type";

pub fn boxed<T: Any>(value: T) -> Boxed {
    Box::new(value)
}

pub fn unbox<T: Any>(value: Boxed) -> T {
    *value.downcast().expect(WRONG_TYPE)
}

pub fn borrow<T: Any>(value: &dyn Any) -> &T {
    value.downcast_ref().expect(WRONG_TYPE)
}

/// The next of the parts that a value is assembled from.
pub fn next_part<T: Any>(parts: &mut std::vec::IntoIter<Boxed>) -> T {
    unbox(parts.next().expect(WRONG_TYPE))
}
