//! How a given value meets its default.
//!
//! A struct takes each field that is not given from its default, so it needs nothing here. Any other
//! type is merged as a tree with its default's picture. The merged view has done that already,
//! unless the value lies in a list, a map or an optional section.

use std::sync::Arc;

use super::{At, Read, Reading};
use crate::deserialize::to_object;
use crate::path::{LazyPath, Path};
use crate::typed::align::merge_typed;
use crate::typed::description::{Container, Holds, Type};
use crate::typed::fallback::Fallback;
use crate::typed::layout::PlainPlace;
use crate::typed::picture::Purpose;
use crate::value::{Kind, LayerId, Node, Origin};

impl Reading<'_> {
    /// The tree to read, if the fallback has a part in the value. `None` if `node` stands alone.
    pub(super) fn lay_over_default(
        &self,
        ty: Type,
        node: &Node,
        fallback: &mut Fallback<'_>,
    ) -> Option<Node> {
        if !fallback.may_exist() {
            return None;
        }
        if hands_fallback_on(ty) || self.holds_default(node) {
            return Some(node.clone());
        }
        to_object(node)?;
        // A default variant only completes a value that would not do without it.
        if self.is_enum(ty) && self.fits_alone(ty, node) {
            return None;
        }
        let mut default = fallback.picture(ty, Purpose::Merge)?;
        default.set_origin(&Arc::new(Origin {
            layer: Some(LayerId::for_defaults(Some(self.root))),
            ..Origin::default()
        }));
        drop_overruled(&mut default, node);
        Some(merge_typed(ty, default, node.clone(), self.settings))
    }

    /// Whether `node` is all the picture of a default, with nothing given or deleted in it.
    pub(super) fn is_untouched_default(&self, node: &Node) -> bool {
        if !node.is_default_of(self.root) {
            return false;
        }
        match &node.kind {
            Kind::List(items) => items.iter().all(|item| self.is_untouched_default(item)),
            Kind::Map(map) => {
                let mut entries = map.entries().iter();
                !map.omits_off_flags
                    && map.deleted_keys().is_empty()
                    && entries.all(|entry| self.is_untouched_default(&entry.node))
            }
            _ => true,
        }
    }

    /// Whether any value at or below `node` is from the picture of a default.
    fn holds_default(&self, node: &Node) -> bool {
        node.is_default_of(self.root)
            || match &node.kind {
                Kind::List(items) => items.iter().any(|item| self.holds_default(item)),
                Kind::Map(map) => map.entries().iter().any(|it| self.holds_default(&it.node)),
                _ => false,
            }
    }

    pub fn is_enum(&self, ty: Type) -> bool {
        match (ty, ty.as_plain()) {
            (_, Some(plain)) => PlainPlace::top(plain)
                .layout(self.settings)
                .tagging()
                .is_some(),
            (Type::Derived(derived), None) => derived.is_enum,
            _ => false,
        }
    }

    /// Whether `node` is a value of the type with no fallback to help. Checks have no say in this.
    pub fn fits_alone(&self, ty: Type, node: &Node) -> bool {
        let mut trial = Reading {
            runs_checks: false,
            problems: Vec::new(),
            ..*self
        };
        let root = Path::root();
        let at = At::start(LazyPath::Start(&root));
        matches!(
            trial.read(ty, node, &mut Fallback::default(), at),
            Read::Value(_)
        )
    }
}

/// Whether the type gives its parts their fallbacks one by one.
fn hands_fallback_on(ty: Type) -> bool {
    let is_wrapper = matches!(
        ty,
        Type::Container(Container {
            holds: Holds::Option | Holds::Pointer,
            ..
        })
    );
    is_wrapper || ty.as_struct().is_some()
}

/// Takes out of a default's picture all that the app has deleted, or has written whole, in `given`.
fn drop_overruled(default: &mut Node, given: &Node) {
    let (Kind::Map(defaults), Some(given)) = (&mut default.kind, given.as_map()) else {
        return;
    };
    defaults.retain(&|entry| !given.is_whole && !given.deleted_keys().contains(&entry.key));
    for entry in given.entries() {
        if let Some(mut member) = defaults.get(&entry.key).cloned() {
            drop_overruled(&mut member.node, &entry.node);
            defaults.insert(member.key, member.node);
        }
    }
}
