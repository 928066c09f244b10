//! Defaults, as Rust values that are made only when they are needed.
//!
//! A field's *fallback* is the value that it has where none is given. That is its part of the
//! fallback of the struct around it, or else its own default, or else its part of its struct's
//! `#[serde(default)]`. So every kind passes its fallback on to its parts.
//!
//! | file | job |
//! |---|---|
//! | `literal` | `default = 12` on a scalar, which is static data |
//! | `computed`, `kept` | every other default; its result, kept so that its function runs once |
//! | `walk` | gathering the trees of the defaults, for their layer |

mod computed;
mod kept;
mod literal;
mod walk;

pub use computed::{DefaultFunction, ParsedLiteral};
pub use literal::Literal;
pub(crate) use walk::{DefaultsWalk, FieldPath};

use super::parts::PartName;
use super::reading::{Cursor, Outcome, Reading};
use super::tables::{Boxed, Kind, Merge};
use crate::error::Error;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::value::Node;

/// A default, as the derive writes it.
pub trait FieldDefault: Sync {
    /// The default of the value at `path`.
    fn fallback<'a>(&'static self, path: LazyPath<'a>, settings: &'a Settings)
    -> BoxedFallback<'a>;

    /// Why the field's type does not take this default, if it does not.
    fn mistake(&self, _path: LazyPath<'_>, _settings: &Settings) -> Option<Error> {
        None
    }
}

pub(crate) type BoxedFallback<'a> = Box<dyn Fallback + 'a>;

/// A value that there may be. The field of an `Option` that is `None` has none, for one.
pub(crate) trait Fallback {
    /// The value. It can be taken only once.
    fn take(&self) -> Option<Boxed>;

    /// The outcome for reading the value as a whole, if there is one.
    fn deliver(&self, reading: &mut Reading<'_>, at: Cursor<'_>) -> Option<Outcome>;

    /// Reads the `given` value, and completes it from this one.
    fn complete(
        &self,
        reading: &mut Reading<'_>,
        kind: &'static dyn Kind,
        given: &Node,
        at: Cursor<'_>,
    ) -> Outcome;

    /// The fallback of a part. `otherwise` serves if this value has no such part.
    fn part<'a>(
        &'a self,
        name: PartName<'a>,
        otherwise: Option<BoxedFallback<'a>>,
    ) -> Option<BoxedFallback<'a>>;

    /// The value's tree, as people are shown it.
    fn to_tree(&self) -> Option<Node>;

    /// The value's tree in the layer of defaults, where the higher layers have the `given` values.
    fn to_layer(
        &self,
        walk: &DefaultsWalk<'_>,
        merge: &dyn Merge,
        given: &[Node],
        at: FieldPath<'_>,
    ) -> Option<Node>;

    /// The value, for a schema to look at. `look` is not called if there is none.
    #[cfg(not(target_family = "wasm"))]
    fn inspect(&self, look: &mut dyn FnMut(&dyn std::any::Any));
}

/// The fallback of the part `name`, where the whole has `fallback`.
pub(super) fn fallback_of<'a>(
    name: PartName<'a>,
    fallback: Option<&'a dyn Fallback>,
) -> Option<BoxedFallback<'a>> {
    fallback?.part(name, None)
}

/// How a default helps to read a given value.
pub(crate) enum DefaultUse {
    /// Not at all: the given value stands alone.
    None,
    /// Each part that is not given comes from the default.
    ByParts,
    /// If the given value is an object, it is laid over the default's tree.
    AsTree(&'static dyn Merge),
}
