//! Describing the containers that Milieu looks into.
//!
//! The derive finds a container by its name, and asks whether the type has the traits to match. An
//! alias hides the name, so the standard containers of a derived type are also found by a trait.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::{Ask, borrow, boxed, next_part, plain, unbox};
use crate::typed::Configuration;
use crate::typed::description::{Abilities, Assembly, Boxed, Container, Holds, Type};

/// An `Option`, a pointer or an array that holds values of the type `T`.
pub trait Holder<T>: Any {
    fn container(inner: fn() -> Type) -> Type;
}

impl<T: Any> Holder<T> for Option<T> {
    fn container(inner: fn() -> Type) -> Type {
        let assembly = Assembly {
            parts: |value| match borrow::<Self>(value) {
                None => (0, Vec::new()),
                Some(inner) => (1, vec![inner]),
            },
            into_parts: |value| Ok(boxed_items(unbox::<Self>(value))),
            assemble: |_, mut parts| boxed(parts.pop().map(unbox::<T>)),
        };
        container(Holds::Option, inner, assembly)
    }
}

macro_rules! pointer {
    ($pointer:ident, $try_unwrap:expr) => {
        impl<T: Any> Holder<T> for $pointer<T> {
            fn container(inner: fn() -> Type) -> Type {
                let assembly = Assembly {
                    parts: |value| (0, vec![&**borrow::<Self>(value)]),
                    into_parts: |value| {
                        let try_unwrap: fn(Self) -> Result<T, Self> = $try_unwrap;
                        match try_unwrap(unbox(value)) {
                            Ok(inner) => Ok(vec![boxed(inner)]),
                            Err(shared) => Err(boxed(shared)),
                        }
                    },
                    assemble: |_, parts| boxed(Self::new(next_part(&mut parts.into_iter()))),
                };
                container(Holds::Pointer, inner, assembly)
            }
        }
    };
}

pointer!(Box, |pointer| Ok(*pointer));
pointer!(Rc, Rc::try_unwrap);
pointer!(Arc, Arc::try_unwrap);

impl<T: Any, const N: usize> Holder<T> for [T; N] {
    fn container(inner: fn() -> Type) -> Type {
        let assembly = Assembly {
            parts: |value| (0, borrowed_items(borrow::<Self>(value))),
            into_parts: |value| Ok(boxed_items(unbox::<Self>(value))),
            assemble: |_, parts| {
                let mut parts = parts.into_iter();
                boxed::<Self>(std::array::from_fn(|_| next_part(&mut parts)))
            },
        };
        container(Holds::List { length: Some(N) }, inner, assembly)
    }
}

fn list<C, T>(inner: fn() -> Type) -> Type
where
    C: Any + FromIterator<T> + IntoIterator<Item = T>,
    for<'a> &'a C: IntoIterator<Item = &'a T>,
    T: Any,
{
    let assembly = Assembly {
        parts: |value| (0, borrowed_items(borrow::<C>(value))),
        into_parts: |value| Ok(boxed_items(unbox::<C>(value))),
        assemble: |_, parts| boxed(parts.into_iter().map(unbox::<T>).collect::<C>()),
    };
    container(Holds::List { length: None }, inner, assembly)
}

fn map<C, K, V>(key: fn() -> Type, inner: fn() -> Type) -> Type
where
    C: Any + Default + Extend<(K, V)> + IntoIterator<Item = (K, V)>,
    for<'a> &'a C: IntoIterator<Item = (&'a K, &'a V)>,
    K: Any,
    V: Any,
{
    let assembly = Assembly {
        parts: |value| {
            let mut parts: Vec<&dyn Any> = Vec::new();
            for (key, value) in borrow::<C>(value) {
                parts.push(key);
                parts.push(value);
            }
            (0, parts)
        },
        into_parts: |value| {
            let mut parts = Vec::new();
            for (key, value) in unbox::<C>(value) {
                parts.push(boxed(key));
                parts.push(boxed(value));
            }
            Ok(parts)
        },
        assemble: |_, parts| {
            let mut parts = parts.into_iter();
            // Not `collect`, for which a `BTreeMap` links a sort.
            let mut map = C::default();
            while let Some(key) = parts.next() {
                map.extend([(unbox::<K>(key), next_part::<V>(&mut parts))]);
            }
            boxed(map)
        },
    };
    container(Holds::Map { key }, inner, assembly)
}

fn container(holds: Holds, inner: fn() -> Type, assembly: Assembly) -> Type {
    Type::Container(Container {
        holds,
        inner,
        assembly,
    })
}

fn borrowed_items<'a, T: Any>(items: impl IntoIterator<Item = &'a T>) -> Vec<&'a dyn Any> {
    items.into_iter().map(|item| item as &dyn Any).collect()
}

fn boxed_items<T: Any>(items: impl IntoIterator<Item = T>) -> Vec<Boxed> {
    items.into_iter().map(boxed).collect()
}

/// A type that derives `Configuration`, or a standard container of such types.
pub trait Section: Any {
    fn describe() -> Type;
}

impl<T: Configuration> Section for T {
    fn describe() -> Type {
        Type::Derived(T::description())
    }
}

macro_rules! holder_of_sections {
    ($($holder:ident),+) => {$(
        impl<T: Section> Section for $holder<T> {
            fn describe() -> Type {
                <Self as Holder<T>>::container(T::describe)
            }
        }
    )+};
}

holder_of_sections!(Option, Rc, Arc);

impl<T: Section> Section for Vec<T> {
    fn describe() -> Type {
        list::<Self, T>(T::describe)
    }
}

impl<K: Any + DeserializeOwned + Ord, T: Section> Section for BTreeMap<K, T> {
    fn describe() -> Type {
        map::<Self, K, T>(key_type::<K>, T::describe)
    }
}

impl<K, T, S> Section for HashMap<K, T, S>
where
    K: Any + DeserializeOwned + Eq + Hash,
    T: Section,
    S: Any + BuildHasher + Default,
{
    fn describe() -> Type {
        map::<Self, K, T>(key_type::<K>, T::describe)
    }
}

/// The key of a map behind an alias. Generic code cannot ask for its traits, but knows `String`'s.
fn key_type<K: Any + DeserializeOwned>() -> Type {
    use super::{HasClone, ask};

    let is_string = std::any::TypeId::of::<K>() == std::any::TypeId::of::<String>();
    let mut abilities = Abilities {
        serialize: None,
        copier: None,
        equals: None,
    };
    if is_string {
        abilities.serialize = ask::<String>().serialize_fn();
        abilities.copier = ask::<String>().copier_fn();
    }
    Type::Plain(plain::<K>(abilities))
}

// Each of these questions gets `otherwise`, which describes the type if the answer is no.

pub trait IsSection {
    fn section(&self, otherwise: fn() -> Type) -> Type;
}

impl<T: Section> IsSection for Ask<T> {
    fn section(&self, _otherwise: fn() -> Type) -> Type {
        T::describe()
    }
}

/// `Box` cannot be a [`Section`] itself: another crate could derive `Configuration` for a `Box`.
pub trait IsBoxedSection {
    fn section(&self, otherwise: fn() -> Type) -> Type;
}

impl<T: Section> IsBoxedSection for Ask<Box<T>> {
    fn section(&self, _otherwise: fn() -> Type) -> Type {
        <Box<T> as Holder<T>>::container(T::describe)
    }
}

pub trait IsHolder {
    fn holder(&self, inner: fn() -> Type, otherwise: fn() -> Type) -> Type;
}

impl<C: Holder<T>, T> IsHolder for Ask<(C, T)> {
    fn holder(&self, inner: fn() -> Type, _otherwise: fn() -> Type) -> Type {
        C::container(inner)
    }
}

pub trait IsList {
    fn list(&self, inner: fn() -> Type, otherwise: fn() -> Type) -> Type;
}

impl<C, T> IsList for Ask<(C, T)>
where
    C: Any + FromIterator<T> + IntoIterator<Item = T>,
    for<'a> &'a C: IntoIterator<Item = &'a T>,
    T: Any,
{
    fn list(&self, inner: fn() -> Type, _otherwise: fn() -> Type) -> Type {
        list::<C, T>(inner)
    }
}

pub trait IsMap {
    fn map_of(&self, key: fn() -> Type, inner: fn() -> Type, otherwise: fn() -> Type) -> Type;
}

impl<C, K, V> IsMap for Ask<(C, K, V)>
where
    C: Any + Default + Extend<(K, V)> + IntoIterator<Item = (K, V)>,
    for<'a> &'a C: IntoIterator<Item = (&'a K, &'a V)>,
    K: Any,
    V: Any,
{
    fn map_of(&self, key: fn() -> Type, inner: fn() -> Type, _otherwise: fn() -> Type) -> Type {
        map::<C, K, V>(key, inner)
    }
}

/// The answer no to each of the questions above.
pub trait IsOtherwise {
    fn section(&self, otherwise: fn() -> Type) -> Type {
        otherwise()
    }

    fn holder(&self, _inner: fn() -> Type, otherwise: fn() -> Type) -> Type {
        otherwise()
    }

    fn list(&self, _inner: fn() -> Type, otherwise: fn() -> Type) -> Type {
        otherwise()
    }

    fn map_of(&self, _key: fn() -> Type, _inner: fn() -> Type, otherwise: fn() -> Type) -> Type {
        otherwise()
    }
}

impl<T> IsOtherwise for &Ask<T> {}
