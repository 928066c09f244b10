//! The layer of a typed configuration's defaults.
//!
//! The layer holds [pictures](super::picture), for readers that know no type. A typed read tells
//! them by their origin, and takes the Rust values instead.

use std::any::Any;
use std::sync::{Arc, Mutex};

use super::Configuration;
use super::align::{align_layers, merge_typed};
use super::description::{Container, Derived, Holds, Role, Type};
use super::fallback::{Fallback, FieldFallbacks};
use super::members::{Members, Sharing};
use super::picture::{Purpose, add_members};
use super::reading::Reading;
use crate::deserialize::to_object;
use crate::panics::catch;
use crate::path::{LazyPath, MAX_DEPTH, Path};
use crate::settings::Settings;
use crate::store::{Content, Layer, Meeting, Shape, State, Strategy};
use crate::sync::lock;
use crate::value::{Kind, LayerId, Map, Node, Origin};

/// The layer for the defaults of `T`, in an environment that is in this state.
pub(crate) fn defaults_layer<T: Configuration>(state: &State) -> (LayerId, Content) {
    let root = T::description();
    let id = LayerId::for_defaults(Some((root.id)()));
    let shape = TypedShape {
        root,
        origin: Arc::new(state.origin_in(&id)),
        pictures: Mutex::default(),
        sections: Mutex::default(),
    };
    let content = Content {
        shape: Some(Arc::new(shape)),
        ..Content::of(Node::empty())
    };
    (id, content)
}

/// The typed configurations that an environment has in this state, a parent's among them.
pub(super) fn configurations(state: &State) -> Vec<&'static Derived> {
    let shapes = state.layers().iter().filter_map(Layer::shape);
    shapes
        .filter_map(|shape| (shape as &dyn Any).downcast_ref())
        .map(|shape: &TypedShape| shape.root)
        .collect()
}

struct TypedShape {
    root: &'static Derived,
    origin: Arc<Origin>,
    /// The pictures that have been made so far, by [`Place::key`]. `null` stands for none.
    pictures: Mutex<Map>,
    /// The latest defaults of each struct, by [`Place::key`], so that a merge walks only the structs
    /// that have changed. Each is a list: the defaults or `null`, and then the values given there.
    sections: Mutex<Map>,
}

impl Shape for TypedShape {
    fn prepare(&self, meeting: &mut Meeting<'_>) {
        // Validation meets the same panic, in a default or a `Deserialize`, and reports it.
        _ = catch(|| {
            if self.owns(meeting.layer) {
                *meeting.upper = self.defaults(meeting.hiding_layers, meeting.settings);
            }
            align_layers(self.root, meeting);
        });
    }
}

impl TypedShape {
    fn owns(&self, layer: &Layer) -> bool {
        Some(layer.id()) == self.origin.layer.as_ref()
    }

    /// The tree of the defaults, with `null` in the place of each that one of `layers` hides.
    fn defaults(&self, layers: &[Layer], settings: &Settings) -> Node {
        let path = self.root.path();
        let mut walk = Walk {
            shape: self,
            settings,
            flag_paths: Vec::new(),
        };
        let mut given = Vec::new();
        for layer in layers.iter().skip_while(|layer| !self.owns(layer)) {
            if layer.is_replaced_in(layers) {
                continue;
            }
            walk.flag_paths
                .extend(layer.flag_service().map(|it| &it.path));
            // With any other strategy, a layer builds on the default or gives way to it.
            if matches!(layer.info.strategy, Strategy::Merge | Strategy::Replace) {
                given.extend(layer.tree().get(&path).cloned());
            }
        }
        let ty = Type::Derived(self.root);
        let place = Place {
            path: path.clone(),
            key: String::new(),
        };
        match walk.defaults_at(ty, &given, &mut Fallback::default(), &place) {
            Some(tree) if tree.is_map() || !path.is_root() => tree.placed_at(&path),
            _ => Node::empty(),
        }
    }
}

/// Where a walk is.
struct Place {
    path: Path,
    /// The indexes of the fields that lead here. Unlike the path, these tell flattened fields apart.
    key: String,
}

/// One walk over a configuration's fields, which gathers their defaults.
struct Walk<'a> {
    shape: &'a TypedShape,
    settings: &'a Settings,
    /// A flag service hides the layers below it at its path, but not the defaults.
    flag_paths: Vec<&'a Path>,
}

impl Walk<'_> {
    /// The tree of defaults at one place, or `None` if there are none. `given` holds the values
    /// that the layers have there.
    fn defaults_at(
        &self,
        ty: Type,
        given: &[Node],
        fallback: &mut Fallback<'_>,
        place: &Place,
    ) -> Option<Node> {
        let path = &place.path;
        if path.depth() > MAX_DEPTH {
            return None;
        }
        if let Some(derived) = ty.as_struct() {
            return self.defaults_of_struct(derived, given, fallback, place);
        }
        if let Type::Container(Container {
            holds: Holds::Pointer,
            inner,
            ..
        }) = ty
        {
            return fallback.inside(ty, |it| self.defaults_at(inner(), given, it, place));
        }
        // So an optional section gets no defaults from its fields, or it would never be absent.
        if !fallback.may_exist() {
            return None;
        }
        if !self.holds_flags(path) && self.is_hidden(ty, given) {
            // This keeps the field's own spelling for the value that will take its place.
            return Some(self.node(Kind::Null));
        }
        self.picture_of(ty, fallback, &place.key)
    }

    /// Whether a flag service owns a path at, above or below `path`.
    fn holds_flags(&self, path: &Path) -> bool {
        let mut flag_paths = self.flag_paths.iter();
        flag_paths.any(|flags| path.starts_with(flags) || flags.starts_with(path))
    }

    /// [`Walk::defaults_of_fields`], unless an earlier walk has met the same values here.
    fn defaults_of_struct(
        &self,
        derived: &'static Derived,
        given: &[Node],
        fallback: &mut Fallback<'_>,
        place: &Place,
    ) -> Option<Node> {
        if self.holds_flags(&place.path) {
            return self.defaults_of_fields(derived, given, fallback, place);
        }
        if let Some(earlier) = lock(&self.shape.sections).get(&place.key)
            && let Some([defaults, given_then @ ..]) = earlier.node.as_list()
            && given_then == given
        {
            return unless_null(defaults.clone());
        }
        let defaults = self.defaults_of_fields(derived, given, fallback, place);
        let mut list = given.to_vec();
        list.insert(0, defaults.clone().unwrap_or(Node::new(Kind::Null)));
        let section = Node::new(Kind::List(Arc::new(list)));
        lock(&self.shape.sections).insert(place.key.as_str().into(), section);
        defaults
    }

    fn defaults_of_fields(
        &self,
        derived: &'static Derived,
        given: &[Node],
        fallback: &mut Fallback<'_>,
        place: &Place,
    ) -> Option<Node> {
        let path = &place.path;
        let variant = &derived.variants[0];
        let members = Members::new(variant, self.settings);
        let mut fallbacks =
            FieldFallbacks::new(derived, 0, LazyPath::Start(path), self.settings, fallback);
        let mut object = Map::default();
        for (index, field) in variant.fields.iter().enumerate() {
            // A plain type has no fields whose defaults could show.
            let has_no_default =
                !fallbacks.may_exist(index) && matches!((field.ty)(), Type::Plain(_));
            if field.role == Role::Skipped || has_no_default {
                continue;
            }
            let given = given_for_field(&members, field.role, index, given);
            let place = Place {
                path: field.path_in(path),
                key: format!("{}.{index}", place.key),
            };
            let tree = fallbacks.of_field(index, |fallback| {
                self.defaults_at((field.ty)(), &given, fallback, &place)
            });
            match (field.role, tree) {
                (Role::Content, tree) => return tree,
                (Role::Flattened, tree) => add_members(&mut object, tree.as_ref()),
                (_, Some(tree)) => object.insert(field.name.into(), tree),
                (_, None) => {}
            }
        }
        if object.is_empty() {
            return None;
        }
        Some(self.node(Kind::Map(object)))
    }

    /// Whether the given values leave nothing of a default to be seen.
    fn is_hidden(&self, ty: Type, given: &[Node]) -> bool {
        let is_scalar_or_list = |node: &Node| !node.is_removed() && to_object(node).is_none();
        if given.iter().any(is_scalar_or_list) {
            return true;
        }
        let Some((lowest, higher)) = given.split_first() else {
            return false;
        };
        let ty = ty.unwrapped();
        if let Some(derived) = ty.as_struct() {
            let variant = &derived.variants[0];
            let members = Members::new(variant, self.settings);
            return variant.fields.iter().enumerate().all(|(index, field)| {
                let given = given_for_field(&members, field.role, index, given);
                field.role == Role::Skipped || self.is_hidden((field.ty)(), &given)
            });
        }
        let reading = Reading::new(self.shape.root, self.settings);
        if !reading.is_enum(ty) {
            return false;
        }
        let mut merged = lowest.clone();
        for upper in higher {
            merged = merge_typed(ty, merged, upper.clone(), self.settings);
        }
        reading.fits_alone(ty, &merged)
    }

    fn picture_of(&self, ty: Type, fallback: &mut Fallback<'_>, key: &str) -> Option<Node> {
        let earlier = lock(&self.shape.pictures).get(key).cloned();
        let tree = match earlier {
            Some(entry) => entry.node,
            None => {
                // A default that panics leaves the others as they are.
                let tree = catch(|| fallback.picture(ty, Purpose::Show)).ok().flatten();
                let mut tree = tree.unwrap_or(Node::new(Kind::Null));
                tree.set_origin(&self.shape.origin);
                lock(&self.shape.pictures).insert(key.into(), tree.clone());
                tree
            }
        };
        unless_null(tree)
    }

    fn node(&self, kind: Kind) -> Node {
        Node {
            kind,
            origin: Some(self.shape.origin.clone()),
        }
    }
}

fn unless_null(tree: Node) -> Option<Node> {
    if tree.is_null() { None } else { Some(tree) }
}

/// The values that the layers have for one field, where they have `given` for its struct.
fn given_for_field(members: &Members, role: Role, index: usize, given: &[Node]) -> Vec<Node> {
    if role == Role::Content {
        return given.to_vec();
    }
    let root = Path::root();
    let mut for_field = Vec::new();
    for node in given {
        let Some(object) = to_object(node) else {
            continue;
        };
        if role == Role::Flattened {
            let part = members.of_flattened(&object, index, Sharing::Exclusive);
            for_field.push(node.with_kind(Kind::Map(part)));
        } else if let Ok(Some(entry)) = members.of_named(&object, index, LazyPath::Start(&root)) {
            for_field.push(entry.node.clone());
        }
    }
    for_field
}
