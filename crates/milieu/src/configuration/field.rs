//! Typed paths that also know whether their value can be absent.

use std::any::{Any, TypeId};
use std::fmt::{self, Debug, Display};
use std::marker::PhantomData;
use std::ops::{Deref, Not};

use super::key::{cached, route_of};
use super::presence::{Presence, Required};
use super::{Configuration, Key, KeyParent};
use crate::as_path::AsPath;
use crate::error::Error;
use crate::path::Path;
use crate::read::{Flag, Readable, Snapshot, UrlType};
use crate::typed::PartsFn;

/// A field of a [`Configuration`], which `use_config` and `config` read as its declared type.
///
/// `Shop::fields()` is the whole struct, and has a method for each field:
/// `Shop::fields().api().url()`. A field is accepted wherever a [`Key`] is. Unlike a key, it knows
/// whether it or a section above it is an `Option`: `P` is then
/// [`Optional`](crate::presence::Optional).
// It has no public methods, since they would hide those of fields with the same names.
pub struct Field<T, P = Required> {
    key: Key<T>,
    presence: PhantomData<P>,
}

impl KeyParent {
    /// The field at `index`.
    pub fn field<T: Any, P>(&self, index: usize, parts: Option<PartsFn>) -> Field<T, P> {
        field_of_key(self.key(index, parts))
    }
}

pub(super) fn field_of_key<T, P>(key: Key<T>) -> Field<T, P> {
    Field {
        key,
        presence: PhantomData,
    }
}

pub(crate) fn key_of_field<T, P>(field: &Field<T, P>) -> &Key<T> {
    &field.key
}

impl<T: Configuration, P: Presence> Deref for Field<T, P> {
    type Target = T::Fields<P>;

    fn deref(&self) -> &Self::Target {
        let route = route_of(&self.key);
        cached(&route.fields, || T::fields_below::<P>(route.to_parent()))
    }
}

impl<T, P> From<Field<T, P>> for Key<T> {
    fn from(field: Field<T, P>) -> Self {
        field.key
    }
}

/// The flag that is on while this field is off.
impl<P> Not for Field<bool, P> {
    type Output = Flag;

    fn not(self) -> Flag {
        !Flag::new(self.key)
    }
}

impl<T, P> Clone for Field<T, P> {
    fn clone(&self) -> Self {
        field_of_key(self.key.clone())
    }
}

impl<T, P> PartialEq for Field<T, P> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T, P> Debug for Field<T, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Field({})", self.key)
    }
}

/// The path.
impl<T, P> Display for Field<T, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.key, f)
    }
}

macro_rules! readable {
    ($($type:ty),+) => {$(
        impl<T, P> AsPath for $type {
            fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
                self.key.resolve_path(prefix)
            }

            fn starting_type(&self) -> Option<TypeId> {
                self.key.starting_type()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T, P> Readable<T> for $type {
            fn read_from(&self, snapshot: &Snapshot) -> Result<Option<T>, Error> {
                self.key.read_from(snapshot)
            }
        }

        impl<T, P, U> UrlType<U> for $type {}
    )+};
}

readable!(Field<T, P>, &Field<T, P>);
