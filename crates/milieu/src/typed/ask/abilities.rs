//! Asking which of `Serialize`, `Clone`, `PartialEq` and `Drop` a type has.

use std::any::Any;
use std::sync::Arc;

use serde::Serialize;

use super::{Ask, borrow, boxed};
use crate::document::Document;
use crate::typed::description::{CopierFn, EqualsFn, SerializeFn};

pub trait HasSerialize {
    fn serialize_fn(&self) -> Option<SerializeFn>;
}

impl<T: Any + Serialize> HasSerialize for Ask<T> {
    fn serialize_fn(&self) -> Option<SerializeFn> {
        Some(|value| Some(serde_json::to_value(borrow::<T>(value)).ok()?.into()))
    }
}

/// The commonest types are written without `serde_json`, which a struct of them then does not link.
/// A method of the type itself is chosen before that of a trait.
macro_rules! written_directly {
    ($($type:ty),+ => $write:expr) => {$(
        impl Ask<$type> {
            pub fn serialize_fn(&self) -> Option<SerializeFn> {
                Some(|value| Some($write(borrow::<$type>(value))))
            }
        }
    )+};
}

written_directly!(String => Document::from_text);
written_directly!(bool => |value: &bool| Document::from_bool(*value));
written_directly!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => Document::from_digits);

pub trait HasClone {
    fn copier_fn(&self) -> Option<CopierFn>;
}

impl<T: Any + Clone + Send + Sync> HasClone for Ask<T> {
    fn copier_fn(&self) -> Option<CopierFn> {
        Some(|value| {
            let original = borrow::<T>(value).clone();
            Arc::new(move || Some(boxed(original.clone())))
        })
    }
}

pub trait HasPartialEq {
    fn equals_fn(&self) -> Option<EqualsFn>;
}

impl<T: Any + PartialEq> HasPartialEq for Ask<T> {
    fn equals_fn(&self) -> Option<EqualsFn> {
        Some(|a, b| borrow::<T>(a) == borrow::<T>(b))
    }
}

/// Fields cannot be moved out of a type that has `Drop`, and code that tries does not compile
/// unless it is unreachable. So for such a type the derive's code returns early on `has_drop`, and
/// `end_if_has_drop` shows the compiler that the rest is never reached.
pub trait HasDrop {
    fn has_drop(&self) -> bool {
        true
    }

    fn end_if_has_drop(&self) -> ! {
        unreachable!("the caller has asked `has_drop` first")
    }
}

#[allow(drop_bounds, reason = "the question is about this very trait")]
impl<T: Drop> HasDrop for Ask<T> {}

/// The answers for a type that lacks a trait.
pub trait LacksTrait {
    fn serialize_fn(&self) -> Option<SerializeFn> {
        None
    }

    fn copier_fn(&self) -> Option<CopierFn> {
        None
    }

    fn equals_fn(&self) -> Option<EqualsFn> {
        None
    }

    fn has_drop(&self) -> bool {
        false
    }

    fn end_if_has_drop(&self) {}
}

impl<T> LacksTrait for &Ask<T> {}
