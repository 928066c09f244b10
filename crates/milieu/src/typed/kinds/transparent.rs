//! A newtype with `#[serde(transparent)]`.
//!
//! Its derived `Deserialize` leaves no [proof](crate::typed::proof), and the attribute may be there
//! only for `Serialize`. So serde builds the value. Serde does not see Milieu's defaults, so the
//! type is first read as a [`Newtype`], and serde then gets that value's tree if a default has a part
//! in it. It merges and is taken apart as any newtype is.

use super::plain::Plain;
use super::wrapper::Newtype;
use crate::error::ErrorKind;
use crate::settings::Settings;
use crate::typed::defaults::Fallback;
use crate::typed::outline::Outline;
use crate::typed::parts::Purpose;
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Kind, PartsFn};
use crate::value::{Node, Origin};

pub struct Transparent {
    pub newtype: Newtype,
    pub plain: Plain,
    pub parts: PartsFn,
}

impl Kind for Transparent {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        let parts = (self.parts)();
        let mut as_newtype = reading.trial();
        let outcome = self
            .newtype
            .read(&mut as_newtype, node, fallback, at.for_whole_value());
        reading.has_filled_gap |= as_newtype.has_filled_gap;

        let completed;
        let tree = match outcome {
            Outcome::Value(value) if as_newtype.has_filled_gap || node.is_none() => {
                let Ok(tree) = parts.to_tree(&*value, Purpose::Write) else {
                    // A part of the default cannot be serialized, so serde cannot be given it.
                    return reading.deliver(value, parts, node, at);
                };
                completed = with_origin_of(tree, node);
                Some(&completed)
            }
            _ => node,
        };

        let mut by_serde = reading.trial();
        let outcome = match tree {
            Some(tree) => self.plain.read_given(&mut by_serde, tree, at),
            None => Outcome::Unset,
        };
        if let Outcome::Value(value) = outcome {
            return reading.deliver(value, parts, node, at);
        }
        // Serde may miss a value that has a default. The newtype's reader lists only the real gaps.
        let mut problems = by_serde.problems;
        let misses_value = problems.iter().any(|it| it.kind() == ErrorKind::Missing);
        if !as_newtype.problems.is_empty() && (misses_value || problems.is_empty()) {
            problems = as_newtype.problems;
        }
        if problems.is_empty() {
            return Outcome::Unset;
        }
        reading.problems.append(&mut problems);
        Outcome::Invalid
    }

    fn is_optional(&'static self, settings: &Settings) -> bool {
        self.newtype.is_optional(settings)
    }

    fn outline(&'static self) -> Outline {
        self.newtype.outline()
    }
}

/// `tree`, so marked that an error names the source of `given`, and prints no private value.
fn with_origin_of(mut tree: Node, given: Option<&Node>) -> Node {
    if let Some(given) = given {
        let origin = given.origin.as_deref().cloned().unwrap_or_default();
        tree.set_origin(&std::sync::Arc::new(Origin {
            is_private: given.is_private(),
            has_loose_key: false,
            ..origin
        }));
    }
    tree
}
