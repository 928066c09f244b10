//! *Plain* types, which do not derive `Configuration`, so that only serde knows their inside.
//!
//! Serde reads such a value whole. What it is, and so how it merges, is found by asking the type.
//!
//! | file | job |
//! |---|---|
//! | this one | reading; the tree of a value, and copies of it |
//! | `layout` | what the type is, at any depth |
//! | `merge`, `hidden_variants` | aligning two values |

mod hidden_variants;
mod layout;
mod merge;

use std::any::{Any, type_name};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;

pub(in crate::typed) use layout::{Layout, PlainType};

use super::scalar::NothingToAlign;
use crate::deserialize::{Parse, list_problems, read_member, to_object};
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::typed::defaults::{DefaultUse, Fallback};
use crate::typed::outline::{Note, Outline};
use crate::typed::parts::{Copier, NoTree, Purpose};
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Boxed, Kind, Parts, PartsFn, Type, boxed};
use crate::value::{Data, Node};

#[derive(Clone, Copy)]
pub struct Plain {
    pub(in crate::typed) parse: Parse<Boxed>,
    pub(in crate::typed) type_name: fn() -> &'static str,
    /// Whether `parse` is the function of a `deserialize_with`.
    pub(in crate::typed) has_own_format: bool,
}

impl Plain {
    pub const fn of<T: Any + DeserializeOwned>() -> Self {
        Self {
            has_own_format: false,
            ..Self::with_format::<T>(|reader| T::deserialize(reader).map(boxed))
        }
    }

    /// A field of the type `T` whose `deserialize_with` is behind `parse`.
    pub const fn with_format<T>(parse: Parse<Boxed>) -> Self {
        Self {
            parse,
            type_name: if Note::IS_KEPT { type_name::<T> } else { || "" },
            has_own_format: true,
        }
    }

    pub const fn parse(self) -> Parse<Boxed> {
        self.parse
    }

    /// Hands `node` to serde, and lists every problem in it.
    pub(super) fn read_given(
        &self,
        reading: &mut Reading<'_>,
        node: &Node,
        at: Cursor<'_>,
    ) -> Outcome {
        let settings = reading.settings;
        match read_member(node, at.path, settings, self.parse) {
            Ok(Some(value)) => Outcome::Value(value),
            Ok(None) => Outcome::Unset,
            Err(first) => {
                let mut problems = list_problems(first, node, at.path, settings, self.parse);
                reading.problems.append(&mut problems);
                Outcome::Invalid
            }
        }
    }

    /// The value that a tree reads as, if any.
    fn read_back(&self, tree: &Node) -> Option<Boxed> {
        let root = Path::root();
        let root = LazyPath::Start(&root);
        // Below the top, `null` is an `Option`'s own `None`.
        let path = LazyPath::Key(&root, "");
        read_member(tree, path, &Settings::default(), self.parse).ok()?
    }

    /// The `None` of a type that is an `Option` under another name.
    fn none(&'static self, settings: &Settings) -> Option<Boxed> {
        // Serde does not call a `deserialize_with` for a field that is missing.
        if self.has_own_format || !PlainType::new(self).is_optional(settings) {
            return None;
        }
        self.read_back(&Node::new(Data::Null))
    }
}

impl Kind for Plain {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        _: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        match node {
            Some(node) => self.read_given(reading, node, at),
            None => self
                .none(reading.settings)
                .map_or(Outcome::Unset, Outcome::Value),
        }
    }

    fn is_optional(&'static self, settings: &Settings) -> bool {
        self.none(settings).is_some()
    }

    fn outline(&'static self) -> Outline {
        Outline::Plain(self)
    }
}

/// Gives `None` if the value cannot be serialized.
pub type SerializeFn = fn(&dyn Any) -> Option<Value>;
pub type CopierFn = fn(&dyn Any) -> Copier;
pub type EqualsFn = fn(&dyn Any, &dyn Any) -> bool;

/// The traits that a plain type happens to have.
#[derive(Clone, Copy)]
pub struct Abilities {
    pub serialize: Option<SerializeFn>,
    /// The function that writes the format of the field's `deserialize_with`, if one is known.
    pub serialize_with: Option<SerializeFn>,
    pub clone: Option<CopierFn>,
    pub equals: Option<EqualsFn>,
}

impl Abilities {
    pub(super) const NONE: Self = Self {
        serialize: None,
        serialize_with: None,
        clone: None,
        equals: None,
    };
}

pub struct PlainParts {
    plain: &'static Plain,
    abilities: Abilities,
}

impl PlainParts {
    pub const fn new(plain: &'static Plain, abilities: Abilities) -> Self {
        Self { plain, abilities }
    }
}

impl Parts for PlainParts {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree> {
        let abilities = self.abilities;
        let mut json = abilities.serialize_with.and_then(|write| write(value));
        // A `deserialize_with` may read another format than the type's own `Serialize` writes.
        let may_use_own =
            !self.plain.has_own_format || abilities.equals.is_some() || purpose == Purpose::Write;
        if json.is_none() && may_use_own {
            json = abilities.serialize.and_then(|write| write(value));
        }
        let tree = json.as_ref().and_then(Node::from_value);
        let tree = tree.ok_or(NoTree::CannotSerialize)?;

        match (self.plain.read_back(&tree), abilities.equals) {
            (Some(copy), Some(equals)) if equals(value, &*copy) => Ok(tree),
            (Some(_), None) => Ok(tree),
            _ => Err(NoTree::DoesNotRoundTrip),
        }
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        if let Some(clone) = self.abilities.clone {
            return Some(clone(value));
        }
        // Without `Clone`, a copy can be read from a tree that is known to give an equal value.
        self.abilities.equals?;
        let tree = self.to_tree(value, Purpose::Show).ok()?;
        let plain = self.plain;
        Some(Arc::new(move || plain.read_back(&tree)))
    }

    fn default_use(&self, given: &Node, reading: &Reading<'_>) -> DefaultUse {
        let is_enum = || PlainType::new(self.plain).is_enum(reading.settings);
        // A default variant only completes a value that would not do without it.
        if to_object(given).is_none() || (is_enum() && reading.fits_alone(self.plain, given)) {
            return DefaultUse::None;
        }
        DefaultUse::AsTree(self.plain)
    }
}

/// A type that is never read by itself, such as that of a skipped field. It needs no `Deserialize`.
pub struct Unread {
    pub clone: Option<CopierFn>,
}

impl Unread {
    /// `parts` gives an `Unread`.
    pub const fn with_parts(parts: PartsFn) -> Type {
        Type {
            kind: || &Unread { clone: None },
            merge: || &NothingToAlign,
            parts,
        }
    }
}

impl Kind for Unread {
    fn read(
        &'static self,
        _: &mut Reading<'_>,
        _: Option<&Node>,
        _: Option<&dyn Fallback>,
        _: Cursor<'_>,
    ) -> Outcome {
        Outcome::Unset
    }

    fn outline(&'static self) -> Outline {
        Outline::Plain(const { &Plain::of::<()>() })
    }
}

impl Parts for Unread {
    fn to_tree(&self, _: &dyn Any, _: Purpose) -> Result<Node, NoTree> {
        Err(NoTree::CannotSerialize)
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        Some(self.clone?(value))
    }

    fn default_use(&self, _: &Node, _: &Reading<'_>) -> DefaultUse {
        DefaultUse::None
    }
}
