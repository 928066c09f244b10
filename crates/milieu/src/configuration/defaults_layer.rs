//! The layer of a typed configuration's defaults. It makes its tree at each merge, and aligns the
//! other layers by the configuration's types.

use std::any::TypeId;
use std::sync::{Arc, Mutex};

use super::Configuration;
use crate::error::{Error, ErrorKind};
use crate::merge::Strategy;
use crate::panics::catch;
use crate::path::{LazyPath, Path};
use crate::store::{Content, Layer, MergeStep, Shape, State};
use crate::typed::{Aligner, Declaration, DefaultsWalk, Described, FieldPath, MergeFn, Pair};
use crate::value::{LayerId, Map, Node, Origin};

/// The rest of a sentence that starts with the field's path.
#[derive(Debug, thiserror::Error)]
#[error(
    "is not the field that is meant: its struct is a section, which lies at \"{0}\"; start at the \
     `fields()` of the struct around it"
)]
struct StartsAtSection(Path);

/// The layer for the defaults of `T`, in an environment that is in this state.
pub(crate) fn defaults_layer<T: Configuration>(state: &State) -> (LayerId, Content) {
    let root = T::declaration();
    let id = LayerId::for_defaults(Some(root.id()));
    let shape = TypedShape {
        root,
        merge: const { T::TYPE.merge },
        origin: Arc::new(state.origin_in(&id)),
        trees: Mutex::default(),
    };
    let content = Content {
        shape: Some(Arc::new(shape)),
        ..Content::of(Node::empty())
    };
    (id, content)
}

struct TypedShape {
    root: &'static Declaration,
    merge: MergeFn,
    origin: Arc<Origin>,
    /// See [`DefaultsWalk::trees`].
    trees: Mutex<Map>,
}

impl Shape for TypedShape {
    fn declaration(&self) -> &'static Declaration {
        self.root
    }

    fn prepare(&self, step: &mut MergeStep<'_>) {
        let path = self.root.path();
        // Validation meets the same panic, in a default or a `Deserialize`, and reports it.
        _ = catch(|| {
            if self.owns(step.layer) {
                *step.upper = self.defaults(&path, step);
            }
            self.align(&path, step);
        });
    }

    fn check_start(&self, start: TypeId, path: &Path, state: &State) -> Result<(), Error> {
        if state
            .layers()
            .iter()
            .any(|layer| layer.id().holds_defaults_of(start))
        {
            return Ok(());
        }
        let mut lies_at = None;
        let mut is_right = false;
        let mut note = |section: &Declaration, section_path: &Path| {
            if section.id() == start {
                is_right |= section.path() == *section_path;
                lies_at = Some(section_path.clone());
            }
        };
        let outline = self.root.outline();
        outline.for_each_section(&self.root.path(), &mut Vec::new(), &mut note);
        let Some(lies_at) = lies_at.filter(|_| !is_right) else {
            return Ok(());
        };
        let error = Error::at_path(ErrorKind::Setup, path, &StartsAtSection(lies_at));
        if path.is_root() || state.merged().get(path).is_none() {
            return Err(error);
        }
        // A value that lies at the very path may be meant after all.
        state.settings().log_once(&error);
        Ok(())
    }
}

impl TypedShape {
    fn owns(&self, layer: &Layer) -> bool {
        Some(layer.id()) == self.origin.layer.as_ref()
    }

    /// The tree of the defaults, with `null` in the place of each computed one that is overridden.
    fn defaults(&self, path: &Path, step: &MergeStep<'_>) -> Node {
        let mut walk = DefaultsWalk {
            root: self.root.id(),
            settings: step.settings,
            origin: &self.origin,
            runs_functions: step.higher_layers.is_some(),
            flag_paths: Vec::new(),
            trees: &self.trees,
        };
        let layers = step.higher_layers.unwrap_or_default();
        let mut given = Vec::new();
        for layer in layers.iter().skip_while(|layer| !self.owns(layer)) {
            if layer.is_replaced_in(layers) {
                continue;
            }
            if let Some(service) = layer.flag_service() {
                walk.flag_paths.push(&service.path);
            }
            // With any other strategy, a layer builds on the default or gives way to it.
            if matches!(layer.info.strategy, Strategy::Merge | Strategy::Replace)
                && let Some(node) = layer.tree().get(path)
            {
                given.push(node.clone());
            }
        }
        let at = FieldPath {
            path: LazyPath::Start(path),
            indexes: LazyPath::Start(path),
        };
        match walk.defaults((self.merge)(), &given, None, at) {
            Some(tree) if tree.is_map() || !path.is_root() => tree.placed_at(path),
            _ => Node::empty(),
        }
    }

    /// Aligns a layer with the layers below it, at the configuration's `path`.
    fn align(&self, path: &Path, step: &mut MergeStep<'_>) {
        let Some(upper) = step.upper.get(path) else {
            return;
        };
        let before = Pair::new(step.lower.get(path), upper);
        let mut pair = before.clone();
        let mut aligner = Aligner {
            settings: step.settings,
            lower_wins: step.layer.info.strategy.only_fills_gaps(),
            warnings: step.warnings,
        };
        aligner.align((self.merge)(), &mut pair, LazyPath::Start(path));
        if pair.lower != before.lower {
            step.lower.replace_at(path.as_slice(), pair.lower);
        }
        if pair.upper != before.upper {
            step.upper.replace_at(path.as_slice(), pair.upper);
        }
    }
}
