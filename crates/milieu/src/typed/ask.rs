//! Asking which traits a type has, for the derive's choice of a kind.
//!
//! A macro sees only names, so the compiler decides: `<Ask<T>>::NAME` is the constant of an `impl`
//! below if `T` meets that `impl`'s bounds, and otherwise the `None` of [`Otherwise`].

use std::any::{Any, type_name};
use std::marker::PhantomData;
use std::sync::Arc;

use serde::Serialize;
use serde::de::{DeserializeOwned, Error as _};

use super::kinds::plain::{CopierFn, EqualsFn, Plain, SerializeFn};
use super::kinds::wrapper::Wraps;
use super::kinds::{list, map, scalar, wrapper};
use super::tables::{Described, PartsFn, Type, borrow, boxed};
use crate::deserialize::Failure;

/// A question about the type `T`.
pub struct Ask<T>(pub PhantomData<T>);

/// The first of the `answers` that is not `None`, or else `otherwise`.
pub const fn first_of(answers: &[Option<Type>], otherwise: Type) -> Type {
    match answers {
        [] => otherwise,
        [Some(answer), ..] => *answer,
        [None, rest @ ..] => first_of(rest, otherwise),
    }
}

/// The `parts` that a key needs for a write. Only a type that has `serialize` is ever written.
pub const fn parts_to_write(serialize: Option<SerializeFn>, parts: PartsFn) -> Option<PartsFn> {
    match serialize {
        Some(_) => Some(parts),
        None => None,
    }
}

impl<T: scalar::Primitive> Ask<T> {
    pub const SCALAR: Option<Type> = Some(scalar::of::<T>());
}

impl<T: Described> Ask<T> {
    pub const SECTION: Option<Type> = Some(T::TYPE);
}

/// `Box` cannot be [`Described`] itself: another crate could derive `Configuration` for a `Box`.
impl<T: Described> Ask<Box<T>> {
    pub const BOXED_SECTION: Option<Type> = Some(wrapper::of::<Box<T>, T>());
}

// In these, `C` is a container, and `D` describes what it holds.

impl<C: Wraps, D: Described> Ask<(C, D)> {
    pub const WRAPPER: Option<Type> = Some(wrapper::of::<C, D>());
}

impl<T: Any, const N: usize, D: Described> Ask<([T; N], D)> {
    pub const ARRAY: Option<Type> = Some(list::of_array::<T, N, D>());
}

impl<C: list::Collection<T>, T: Any, D: Described> Ask<(C, T, D)> {
    pub const LIST: Option<Type> = Some(list::of::<C, T, D>());
}

impl<C, K, V, DK, DV> Ask<(C, K, V, DK, DV)>
where
    C: map::Collection<K, V>,
    K: Any,
    V: Any,
    DK: Described,
    DV: Described,
{
    pub const MAP: Option<Type> = Some(map::of::<C, K, V, DK, DV>());
}

impl<T: Any + DeserializeOwned> Ask<T> {
    pub const PLAIN: Plain = Plain::of::<T>();
}

impl<T: DeserializeOwned> Ask<T> {
    #[inline(always)]
    pub fn has_derived_deserialize() -> bool {
        super::proof::has_derived_deserialize::<T>()
    }
}

impl<T: Any + Serialize> Ask<T> {
    pub const SERIALIZE: Option<SerializeFn> =
        Some(|value| serde_json::to_value(borrow::<T>(value)).ok());
}

impl<T: Any + Clone + Send + Sync> Ask<T> {
    pub const CLONE: Option<CopierFn> = Some(clone_copier::<T>);
}

pub(super) fn clone_copier<T: Any + Clone + Send + Sync>(value: &dyn Any) -> super::parts::Copier {
    let original = borrow::<T>(value).clone();
    Arc::new(move || Some(boxed(original.clone())))
}

impl<T: Any + PartialEq> Ask<T> {
    pub const EQUALS: Option<EqualsFn> = Some(|a, b| borrow::<T>(a) == borrow::<T>(b));
}

/// Fields cannot be moved out of a type that has `Drop`, and code that tries does not compile
/// unless it is unreachable. So for such a type the derive's code returns early on `HAS_DROP`, and
/// `end_if_has_drop` shows the compiler that the rest is never reached.
#[allow(drop_bounds, reason = "the question is about this very trait")]
impl<T: Drop> Ask<T> {
    pub const HAS_DROP: bool = true;

    pub fn end_if_has_drop() -> ! {
        unreachable!("the caller has asked `HAS_DROP` first")
    }
}

/// The answers for a type that lacks a trait.
pub trait Otherwise: Sized {
    const SCALAR: Option<Type> = None;
    const SECTION: Option<Type> = None;
    const BOXED_SECTION: Option<Type> = None;
    const WRAPPER: Option<Type> = None;
    const ARRAY: Option<Type> = None;
    const LIST: Option<Type> = None;
    const MAP: Option<Type> = None;
    const SERIALIZE: Option<SerializeFn> = None;
    const CLONE: Option<CopierFn> = None;
    const EQUALS: Option<EqualsFn> = None;
    const HAS_DROP: bool = false;

    /// A forgotten `Deserialize` is reported once, as the supertrait of `Configuration` or by serde.
    const PLAIN: Plain = Plain {
        parse: |_| Err(Failure::custom("this type has no `Deserialize`")),
        type_name: type_name::<Self>,
        has_own_format: false,
    };

    fn has_derived_deserialize() -> bool {
        false
    }

    fn end_if_has_drop() {}
}

impl<T> Otherwise for Ask<T> {}

/// Stands in for the `serialize` of a `with` module that has none.
pub fn cannot_serialize<T, S>(
    _value: &T,
    _serializer: S,
) -> Result<serde_json::Value, &'static str> {
    Err("the module has no `serialize`")
}
