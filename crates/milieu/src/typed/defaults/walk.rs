//! One walk over a configuration's fields, which gathers the tree for its layer of defaults.

use std::any::TypeId;
use std::sync::{Arc, Mutex};

use super::Fallback;
use crate::deserialize::to_object;
use crate::path::{LazyPath, MAX_DEPTH, Path};
use crate::settings::Settings;
use crate::typed::merging::{Aligner, Pair};
use crate::typed::tables::Merge;
use crate::value::{Data, Map, Node, Origin};

pub(crate) struct DefaultsWalk<'a> {
    /// The configuration's type.
    pub root: TypeId,
    pub settings: &'a Settings,
    /// The origin of the layer's values.
    pub origin: &'a Arc<Origin>,
    /// If not, each computed default shows as `null`.
    pub runs_functions: bool,
    /// A flag service hides the layers below it at its path, but not the defaults.
    pub flag_paths: Vec<&'a Path>,
    /// The trees that earlier walks have computed, by [`FieldPath::indexes`]. `null` stands for none.
    pub trees: &'a Mutex<Map>,
}

/// The field that a walk has come to.
#[derive(Clone, Copy)]
pub(crate) struct FieldPath<'a> {
    pub path: LazyPath<'a>,
    /// The indexes of the fields that lead here. Unlike the path, these tell flattened fields apart.
    pub indexes: LazyPath<'a>,
}

impl DefaultsWalk<'_> {
    /// The tree of the defaults at and below one field, or `None` if there are none. `given` holds
    /// the values that the higher layers have there.
    pub fn defaults(
        &self,
        merge: &dyn Merge,
        given: &[Node],
        fallback: Option<&dyn Fallback>,
        at: FieldPath<'_>,
    ) -> Option<Node> {
        if at.path.depth() > MAX_DEPTH {
            return None;
        }
        match merge.defaults_inside(self, given, fallback, at) {
            Some(tree) => tree,
            None => fallback?.to_layer(self, merge, given, at),
        }
    }

    /// Whether the `given` values leave nothing of a default to be seen.
    pub(in crate::typed) fn is_overridden(&self, merge: &dyn Merge, given: &[Node]) -> bool {
        let is_scalar_or_list = |node: &Node| !node.is_deleted() && to_object(node).is_none();
        given.iter().any(is_scalar_or_list)
            || (!given.is_empty() && merge.is_overridden(self, given))
    }

    /// The `given` values laid over each other, with no default below them.
    pub(in crate::typed) fn merge_all(&self, merge: &dyn Merge, given: &[Node]) -> Node {
        let mut warnings = Vec::new();
        let mut aligner = Aligner::new(self.settings, &mut warnings);
        let root = Path::root();
        let mut merged = Node::new(Data::Null);
        for upper in given {
            let pair = Pair::new(Some(&merged), upper);
            (merged, _) = aligner.merge(merge, pair, LazyPath::Start(&root));
        }
        merged
    }

    /// A value of the layer.
    pub(in crate::typed) fn node(&self, data: Data) -> Node {
        Node {
            data,
            origin: Some(self.origin.clone()),
        }
    }
}
