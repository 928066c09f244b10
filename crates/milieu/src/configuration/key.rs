//! Typed paths.

use std::any::{Any, TypeId};
use std::fmt::{self, Debug};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use serde_json::Value;

use super::Configuration;
use super::published::declared_values;
use crate::as_path::AsPath;
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::read::{Readable, Snapshot, UrlType};
use crate::typed::{
    Boxed, Cursor, Declaration, NoTree, Outcome, Outline, PartsFn, Purpose, Reading, Role,
};
use crate::value::Node;

/// The rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
#[error(
    "cannot be written, since the value would not read back the same: its `Serialize` does not \
     write what its `Deserialize`, `with` or `deserialize_with` reads. Add a `serialize_with` that does"
)]
struct DoesNotRoundTrip;

/// The path of a field of a [`Configuration`], with its type. It is accepted wherever a path is.
///
/// `Shop::keys()` is the key of the whole struct, and has a method for each field:
/// `Shop::keys().api().url()`. A key reads the same as its field of the whole struct. It starts at
/// the root, whatever prefix is in force.
// It has no public methods, since they would hide those of fields with the same names.
pub struct Key<T> {
    route: Arc<Route>,
    /// Those of `T`, for a write. `None` if `T` has no `Serialize`, and so is never written.
    parts: Option<PartsFn>,
    /// Gives the key's value from that of its field, which may be an `Option` of it.
    unwrap: fn(Boxed) -> Option<T>,
    as_any: fn(&T) -> &dyn Any,
}

/// The way from a configuration to one of its fields.
pub(super) struct Route {
    root: &'static Declaration,
    /// The index of a field for each struct on the way.
    steps: Vec<usize>,
    path: Path,
    /// The type of the field at the end.
    outline: Outline,
    /// The path of the value that a read depends on, if that is above `path`. A value may lie under
    /// an alias, or wherever serde takes it from for a struct around it.
    watched_path: Option<Path>,
    /// What a [`Key`] and what a [`Field`](super::Field) with this route dereference to.
    keys: OnceLock<Box<dyn Any + Send + Sync>>,
    pub fields: OnceLock<Box<dyn Any + Send + Sync>>,
}

/// The struct that the keys of some fields lie in. Only the derive uses it.
#[doc(hidden)]
pub struct KeyParent(Route);

opaque_debug!(KeyParent);

impl KeyParent {
    /// The key of the field at `index`.
    pub fn key<T: Any>(&self, index: usize, parts: Option<PartsFn>) -> Key<T> {
        new_key(self.0.to_field(index), parts)
    }
}

/// The key of the whole of `T`.
pub fn key_of_whole<T: Configuration>() -> Key<T> {
    new_key(Route::to_root(T::declaration()), T::__PARTS_TO_WRITE)
}

fn new_key<T: Any>(route: Arc<Route>, parts: Option<PartsFn>) -> Key<T> {
    Key {
        route,
        parts,
        unwrap: unwrap::<T>,
        as_any: |value| value,
    }
}

/// The `T` in a value that is a `T` or an `Option<T>`.
fn unwrap<T: Any>(value: Boxed) -> Option<T> {
    match value.downcast::<T>() {
        Ok(value) => Some(*value),
        Err(option) => *option.downcast::<Option<T>>().ok()?,
    }
}

impl Route {
    fn to_root(root: &'static Declaration) -> Arc<Self> {
        Arc::new(Self {
            root,
            steps: Vec::new(),
            path: root.path(),
            outline: root.outline(),
            watched_path: None,
            keys: OnceLock::new(),
            fields: OnceLock::new(),
        })
    }

    fn to_field(&self, index: usize) -> Arc<Self> {
        let mut route = self.to_parent().0;
        let section = self.outline.fields_with_keys();
        if let Some(field) = section.and_then(|section| section.fields.get(index)) {
            route.steps.push(index);
            route.path = field.path_in(&self.path);
            route.outline = Outline::of(field.kind);
            let is_own_member = matches!(self.outline.unwrapped(), Outline::Struct(_))
                && field.aliases.is_empty()
                && (field.role != Role::Flattened || matches!(route.outline, Outline::Struct(_)));
            if !is_own_member {
                route.watched_path.get_or_insert_with(|| self.path.clone());
            }
        }
        Arc::new(route)
    }

    pub fn to_parent(&self) -> KeyParent {
        KeyParent(Self {
            steps: self.steps.clone(),
            path: self.path.clone(),
            watched_path: self.watched_path.clone(),
            keys: OnceLock::new(),
            fields: OnceLock::new(),
            ..*self
        })
    }

    fn read(&self, snapshot: &Snapshot) -> Result<Option<Boxed>, Error> {
        snapshot.state().check_start(self.root.id(), &self.path)?;
        snapshot.depend_on_way_to(self.watched_path.as_ref().unwrap_or(&self.path));
        snapshot.note_read(&self.path);
        let merged = snapshot.state().merged();
        let outcome = self.read_in(merged, snapshot);
        if outcome.is_err()
            && let Some(declared) = declared_values(self.root, merged, snapshot.settings())
        {
            return self.read_in(&declared, snapshot);
        }
        outcome
    }

    fn read_in(&self, merged: &Node, snapshot: &Snapshot) -> Result<Option<Boxed>, Error> {
        let root_path = self.root.path();
        let node = merged.find(&root_path)?;

        let mut reading = Reading::new(self.root.id(), snapshot.settings());
        let mut at = Cursor::at(&root_path);
        at.route = &self.steps;
        if let Outcome::Value(value) = reading.read_or_fall_back((self.root.kind)(), node, None, at)
        {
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
        if problems.len() > 1 && matches!(self.outline.unwrapped(), Outline::Struct(_)) {
            return Err(Error::invalid(problems));
        }
        Err(problems.swap_remove(0))
    }
}

pub(super) fn route_of<T>(key: &Key<T>) -> &Route {
    &key.route
}

/// What to store, so that `key` then reads as `value`. `None` if the derive cannot tell, and the
/// value's own `Serialize` must do.
pub(crate) fn document_for<T>(key: &Key<T>, value: &T) -> Result<Option<Document>, Error> {
    let Some(parts) = key.parts else {
        return Ok(None);
    };
    match parts().to_tree((key.as_any)(value), Purpose::Write) {
        Ok(tree) => Ok(Some(Document::from_node(tree))),
        Err(NoTree::CannotSerialize) => Ok(None),
        Err(NoTree::DoesNotRoundTrip) => Err(Error::at_path(
            ErrorKind::Value,
            &key.route.path,
            &DoesNotRoundTrip,
        )),
    }
}

/// The type of the configuration that `key` starts from.
pub(crate) fn configuration_of<T>(key: &Key<T>) -> TypeId {
    key.route.root.id()
}

/// The value in `cell`, which `make` gives when it is first asked for.
pub(super) fn cached<T: Any + Send + Sync>(
    cell: &OnceLock<Box<dyn Any + Send + Sync>>,
    make: impl FnOnce() -> T,
) -> &T {
    let value = cell.get_or_init(|| Box::new(make()));
    value
        .downcast_ref()
        .expect("a route leads to one type, which has one type of keys and of fields")
}

impl<T: Configuration> Deref for Key<T> {
    type Target = T::Keys;

    fn deref(&self) -> &T::Keys {
        let route = route_of(self);
        cached(&route.keys, || T::keys_below(route.to_parent()))
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        Self {
            route: self.route.clone(),
            ..*self
        }
    }
}

/// Keys are equal if they are the same field of the same configuration.
impl<T> PartialEq for Key<T> {
    fn eq(&self, other: &Self) -> bool {
        self.route.root.id() == other.route.root.id() && self.route.steps == other.route.steps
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

            fn starting_type(&self) -> Option<TypeId> {
                Some(self.route.root.id())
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
