//! Types whose parts are known, but that only serde can build: one with a `Deserialize` that is not
//! [proven](crate::typed::proof) to be derived, an untagged enum, a tuple, a type with `from` or
//! `try_from`, and a field with `deserialize_with`.
//!
//! They are read and merged as [plain](super::plain) types are. Then the checks inside the value
//! run, and a key takes its field out of it.

use std::any::Any;

use super::plain::{Plain, PlainParts};
use crate::error::Error;
use crate::settings::Settings;
use crate::typed::check::Blamed;
use crate::typed::defaults::{DefaultUse, Fallback};
use crate::typed::outline::{Note, Outline};
use crate::typed::parts::{Copier, NoTree, PartName, Pieces, Purpose};
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Boxed, Kind, KindFn, Parts, PartsFn};
use crate::value::Node;

pub struct BySerde {
    pub plain: Plain,
    /// The parts of the type as it is declared.
    pub parts: PartsFn,
    /// The type as it is declared, if that is likely to be the form of its documents too.
    pub declared: Option<KindFn>,
    pub doc: Note,
}

impl Kind for BySerde {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        _: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        match self.plain.read(reading, node, None, at.for_whole_value()) {
            Outcome::Value(value) => reading.deliver(value, (self.parts)(), node, at),
            outcome => outcome,
        }
    }

    fn is_optional(&'static self, settings: &Settings) -> bool {
        self.plain.is_optional(settings)
    }

    fn outline(&'static self) -> Outline {
        Outline::BySerde(self)
    }
}

pub struct BySerdeParts {
    pub plain: PlainParts,
    pub declared: PartsFn,
}

impl Parts for BySerdeParts {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree> {
        self.plain.to_tree(value, purpose)
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        let by_parts = (self.declared)().copier(value);
        by_parts.or_else(|| self.plain.copier(value))
    }

    fn default_use(&self, given: &Node, reading: &Reading<'_>) -> DefaultUse {
        self.plain.default_use(given, reading)
    }

    fn table_of_part(&self, name: PartName<'_>) -> Option<&'static dyn Parts> {
        (self.declared)().table_of_part(name)
    }

    fn take_apart(&self, value: Boxed) -> Pieces {
        (self.declared)().take_apart(value)
    }

    fn follow(&self, value: Boxed, route: &[usize]) -> Option<Boxed> {
        (self.declared)().follow(value, route)
    }

    fn check(&self, value: &dyn Any, blamed: &Blamed<'_>, problems: &mut Vec<Error>) {
        (self.declared)().check(value, blamed, problems);
    }
}
