//! Typed paths.

use std::any::{Any, TypeId};
use std::fmt::{self, Debug};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use serde_json::Value;

use super::Configuration;
use super::ask::boxed;
use super::description::{Boxed, Derived, Field, Holds, Role, Type};
use super::fallback::Fallback;
use super::picture::{NoPicture, Purpose, picture};
use super::reading::{At, Read, Reading, Step};
use crate::as_path::AsPath;
use crate::debug::opaque_debug;
use crate::deserialize::may_be_object;
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::path::{LazyPath, Path};
use crate::read::{Readable, Snapshot, UrlType};
use crate::value::Node;

/// The rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
#[error(
    "cannot be written, since the value would not read back the same: its `Serialize` or \
     `serialize_with` does not write what its `Deserialize` or `deserialize_with` reads"
)]
struct UnfaithfulWrite;

/// The path of a field of a [`Configuration`], with its type. It is accepted wherever a path is.
///
/// `Shop::keys()` is the key of the whole struct, and has a method for each field:
/// `Shop::keys().api().url()`. A key reads the same as its field of the whole struct. It starts at
/// the root, whatever prefix is in force.
// It has no public methods, since they would hide those of fields with the same names.
pub struct Key<T> {
    route: Route,
    /// Gives the key's value from that of its field, which may be an `Option` of it.
    unwrap: fn(Boxed) -> Option<T>,
    as_any: fn(&T) -> &dyn Any,
    fields: OnceLock<Arc<dyn Any + Send + Sync>>,
}

/// The way from a configuration to one of its fields.
#[derive(Clone)]
struct Route {
    root: &'static Derived,
    steps: Vec<Step>,
    path: Path,
}

/// The struct that the keys of some fields lie in. Only the derive uses it.
#[doc(hidden)]
pub struct KeyParent {
    route: Route,
    owner: &'static Derived,
    unwrap: fn(Boxed) -> Option<Boxed>,
}

opaque_debug!(KeyParent);

impl KeyParent {
    /// The struct that `key` leads to.
    pub(super) fn of<T: Configuration>(key: &Key<T>) -> Self {
        Self {
            route: key.route.clone(),
            owner: T::description(),
            unwrap: |value| unwrap::<T>(value).map(boxed),
        }
    }

    /// The key of the field at `index`.
    pub fn key<T: Any>(&self, index: usize) -> Key<T> {
        new_key(self.route_to(index))
    }

    fn route_to(&self, index: usize) -> Route {
        let step = Step {
            owner: self.owner,
            index,
            unwrap: self.unwrap,
        };
        let mut steps = self.route.steps.clone();
        steps.push(step);
        Route {
            root: self.route.root,
            steps,
            path: field_of(&step).path_in(&self.route.path),
        }
    }
}

pub(super) fn of_whole<T: Configuration>() -> Key<T> {
    let root = T::description();
    new_key(Route {
        root,
        steps: Vec::new(),
        path: root.path(),
    })
}

fn new_key<T: Any>(route: Route) -> Key<T> {
    Key {
        route,
        unwrap: unwrap::<T>,
        as_any: |value| value,
        fields: OnceLock::new(),
    }
}

/// The `T` in a value that is a `T` or an `Option<T>`.
fn unwrap<T: Any>(value: Boxed) -> Option<T> {
    match value.downcast::<T>() {
        Ok(value) => Some(*value),
        Err(option) => *option.downcast::<Option<T>>().ok()?,
    }
}

fn field_of(step: &Step) -> &'static Field {
    &step.owner.variants[0].fields[step.index]
}

impl Route {
    /// The type of the field at the end.
    fn field_type(&self) -> Type {
        match self.steps.last() {
            Some(step) => (field_of(step).ty)(),
            None => Type::Derived(self.root),
        }
    }

    fn read(&self, snapshot: &Snapshot) -> Result<Option<Boxed>, Error> {
        if snapshot.is_tracked() {
            snapshot.depend_on_way_to(&self.watched_path());
        }
        snapshot.note_read(&self.path);
        let merged = snapshot.state().merged();
        let root_path = self.root.path();
        let node = merged.find(&root_path)?;

        let mut reading = Reading::new(self.root, snapshot.settings());
        let mut read = Read::NoValue;
        if let Some((ty, scalar)) = self.given_scalar(node) {
            let at = At::start(LazyPath::Start(&self.path));
            read = reading.read_or_fall_back(ty, Some(scalar), &mut Fallback::default(), at);
        }
        if !matches!(read, Read::Value(_)) && reading.problems.is_empty() {
            let mut at = At::start(LazyPath::Start(&root_path));
            at.route = &self.steps;
            let ty = Type::Derived(self.root);
            read = reading.read_or_fall_back(ty, node, &mut Fallback::default(), at);
        }
        if let Read::Value(value) = read {
            let is_hidden =
                snapshot.hides_null() && value.downcast_ref().is_some_and(Value::is_null);
            return Ok(if is_hidden { None } else { Some(value) });
        }

        let mut problems = reading.problems;
        // A section of which nothing is given is not set, whatever fields it lacks.
        let is_absent = merged.get(&self.path).is_none_or(Node::is_null)
            && problems.iter().all(|it| it.kind() == ErrorKind::Missing);
        if problems.is_empty() || is_absent {
            return Ok(None);
        }
        if problems.len() > 1 && self.field_type().unwrapped().as_struct().is_some() {
            return Err(Error::invalid(problems));
        }
        Err(problems.swap_remove(0))
    }

    /// The field's type and value, if a scalar is given for a plain type under the field's own name.
    /// No default has a part in such a value, so a read can start there, and skip the structs above.
    fn given_scalar<'a>(&self, root: Option<&'a Node>) -> Option<(Type, &'a Node)> {
        let mut ty = Type::Derived(self.root);
        let mut node = root?;
        for step in &self.steps {
            let field = field_of(step);
            if !ty.as_struct()?.variants[0].is_regular || field.role != Role::Named {
                return None;
            }
            let member = node.as_map()?.find_by_hash(field.name, field.name_hash);
            node = &member.one()?.node;
            ty = (field.ty)();
        }
        let is_scalar = node.as_text().is_some() && !may_be_object(node);
        if is_scalar && !node.is_default() && matches!(ty, Type::Plain(_)) {
            Some((ty, node))
        } else {
            None
        }
    }

    /// The path of the value that a read depends on. That is the key's own, unless the value may
    /// lie elsewhere: under an alias, or wherever serde takes it from for a struct around it.
    fn watched_path(&self) -> Path {
        let mut path = self.root.path();
        let mut ty = Type::Derived(self.root);
        for step in &self.steps {
            let field = field_of(step);
            let is_optional_part =
                field.role == Role::Flattened && (field.ty)().as_struct().is_none();
            if ty.unwrapped().as_struct().is_none() || !field.aliases.is_empty() || is_optional_part
            {
                break;
            }
            path = field.path_in(&path);
            ty = (field.ty)();
        }
        path
    }

    /// See [`document_for`].
    fn document_for(&self, value: &dyn Any) -> Result<Option<Document>, Error> {
        let mut ty = self.field_type();
        // The key of an `Option` takes the value inside.
        if let Type::Container(option) = ty
            && matches!(option.holds, Holds::Option)
            && (*(option.assembly.assemble)(0, Vec::new())).type_id() != value.type_id()
        {
            ty = (option.inner)();
        }
        match picture(value, ty, Purpose::Write) {
            Ok(tree) => Ok(Some(Document::from_node(tree))),
            Err(NoPicture::CannotSerialize) => Ok(None),
            Err(NoPicture::Unfaithful) => Err(Error::at_path(
                ErrorKind::Value,
                &self.path,
                &UnfaithfulWrite,
            )),
        }
    }
}

/// What to store, so that `key` then reads as `value`. `None` if the description cannot tell, and
/// the value's own `Serialize` must do.
pub(crate) fn document_for<T>(key: &Key<T>, value: &T) -> Result<Option<Document>, Error> {
    key.route.document_for((key.as_any)(value))
}

/// The type of the configuration that `key` starts from.
pub(crate) fn configuration_of<T>(key: &Key<T>) -> TypeId {
    (key.route.root.id)()
}

impl<T: Configuration> Deref for Key<T> {
    type Target = T::Keys;

    fn deref(&self) -> &T::Keys {
        let fields = self
            .fields
            .get_or_init(|| Arc::new(T::keys_below(KeyParent::of(self))));
        fields
            .downcast_ref()
            .expect("only this method fills the cell, and with this type")
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        Self {
            route: self.route.clone(),
            fields: OnceLock::new(),
            ..*self
        }
    }
}

impl<T> PartialEq for Key<T> {
    fn eq(&self, other: &Self) -> bool {
        self.route.path == other.route.path
    }
}

impl<T> Debug for Key<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Key({})", self.route.path)
    }
}

/// The path.
impl<T> fmt::Display for Key<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.route.path, f)
    }
}

macro_rules! readable {
    ($($type:ty),+) => {$(
        impl<T> AsPath for $type {
            fn resolve_path(&self, _prefix: &Path) -> Result<Path, Error> {
                Ok(self.route.path.clone())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T> Readable<T> for $type {
            fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
                Ok(self.route.read(snapshot)?.and_then(self.unwrap))
            }
        }

        impl<T, U> UrlType<U> for $type {}
    )+};
}

readable!(Key<T>, &Key<T>);
