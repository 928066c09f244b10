//! The default of a number, `bool` or `String`, or of an `Option` of one, that is written as a
//! literal. It has no parts and is always the same, so it needs none of the code in `computed`.

use super::{BoxedFallback, DefaultsWalk, Fallback, FieldDefault, FieldPath};
use crate::document::parse_json;
use crate::path::{LazyPath, MAX_DEPTH};
use crate::settings::Settings;
use crate::typed::parts::PartName;
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Boxed, Kind, Merge};
use crate::value::Node;

#[derive(Clone, Copy)]
pub struct Literal {
    /// The literal as the field's type, which the compiler has checked.
    pub value: fn() -> Boxed,
    pub json: &'static str,
}

/// The tree of a literal. `null` counts as none.
pub(super) fn tree_of(json: &str) -> Option<Node> {
    parse_json(json, MAX_DEPTH)
        .ok()?
        .filter(|tree| !tree.is_null())
}

impl FieldDefault for Literal {
    fn fallback<'a>(&'static self, _: LazyPath<'a>, _: &'a Settings) -> BoxedFallback<'a> {
        Box::new(*self)
    }
}

impl Fallback for Literal {
    fn take(&self) -> Option<Boxed> {
        Some((self.value)())
    }

    fn deliver(&self, _: &mut Reading<'_>, at: Cursor<'_>) -> Option<Outcome> {
        // Only the literal `None` of an optional section can lie on the way to a field.
        Some(match at.route {
            [] => Outcome::Value((self.value)()),
            _ => Outcome::DeadEnd,
        })
    }

    fn complete(
        &self,
        reading: &mut Reading<'_>,
        kind: &'static dyn Kind,
        given: &Node,
        at: Cursor<'_>,
    ) -> Outcome {
        kind.read(reading, Some(given), None, at)
    }

    fn part<'a>(
        &'a self,
        _: PartName<'a>,
        otherwise: Option<BoxedFallback<'a>>,
    ) -> Option<BoxedFallback<'a>> {
        otherwise
    }

    fn to_tree(&self) -> Option<Node> {
        tree_of(self.json)
    }

    fn to_layer(
        &self,
        walk: &DefaultsWalk<'_>,
        _: &dyn Merge,
        _: &[Node],
        _: FieldPath<'_>,
    ) -> Option<Node> {
        Some(walk.node(self.to_tree()?.data))
    }

    #[cfg(not(target_family = "wasm"))]
    fn inspect(&self, look: &mut dyn FnMut(&dyn std::any::Any)) {
        look(&*(self.value)());
    }
}
