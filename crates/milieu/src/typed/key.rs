//! Typed paths.

use std::any::Any;
use std::fmt::{self, Debug};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::Configuration;
use super::support::Nesting;
use super::validate::{prepared, problems_at};
use crate::as_path::AsPath;
use crate::deserialize::{Parse, read_node};
use crate::error::Error;
use crate::path::Path;
use crate::read::{Readable, Snapshot};

/// The path of a field of a [`Configuration`], with its type. It is accepted wherever a path is.
///
/// `Shop::keys()` is the key of the whole struct, and has a method for each field:
/// `Shop::keys().api().url()`. A key starts at the root, whatever prefix is in force.
// It has no methods of its own, since they would hide those of fields with the same names.
pub struct Key<T> {
    path: Path,
    parse: Parse<T>,
    /// What the struct would hold if the value is not set.
    default: fn() -> Option<T>,
    nesting: Option<Nesting>,
    fields: OnceLock<Arc<dyn Any + Send + Sync>>,
}

impl<T> Key<T> {
    #[doc(hidden)]
    pub fn __new(
        path: Path,
        parse: Parse<T>,
        default: fn() -> Option<T>,
        nesting: Option<Nesting>,
    ) -> Self {
        Self {
            path,
            parse,
            default,
            nesting,
            fields: OnceLock::new(),
        }
    }
}

fn read<T>(key: &Key<T>, snapshot: &Snapshot) -> Result<Option<T>, Error> {
    let Some(section) = key.nesting.filter(|nesting| nesting.collections == 0) else {
        return Ok(snapshot.read_at(&key.path, key.parse)?.or_else(key.default));
    };
    let node = snapshot.find(&key.path)?.filter(|node| !node.is_null());
    if node.is_none() {
        let default = (key.default)();
        if default.is_some() || section.is_optional {
            return Ok(default);
        }
    }
    let (description, settings) = ((section.describe)(), snapshot.settings());
    read_node(
        &prepared(&description, node),
        &key.path,
        settings,
        key.parse,
    )
    .or_else(|first| {
        let problems = problems_at(&description, node, &key.path, settings);
        match node {
            None => Ok(None),
            Some(_) if problems.len() > 1 => Err(Error::invalid(problems)),
            Some(_) => Err(first),
        }
    })
}

impl<T: Configuration> Deref for Key<T> {
    type Target = T::Keys;

    fn deref(&self) -> &T::Keys {
        let fields = self
            .fields
            .get_or_init(|| Arc::new(T::keys_at(self.path.clone())));
        fields
            .downcast_ref()
            .expect("only this method fills the cell, and with this type")
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        Self::__new(self.path.clone(), self.parse, self.default, self.nesting)
    }
}

impl<T> PartialEq for Key<T> {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl<T> Debug for Key<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Key({})", self.path)
    }
}

/// The path.
impl<T> fmt::Display for Key<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.path, f)
    }
}

macro_rules! readable {
    ($($type:ty),+) => {$(
        impl<T> AsPath for $type {
            fn resolve_path(&self, _prefix: &Path) -> Result<Path, Error> {
                Ok(self.path.clone())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T> Readable<T> for $type {
            fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
                read(self, snapshot)
            }
        }
    )+};
}

readable!(Key<T>, &Key<T>);
