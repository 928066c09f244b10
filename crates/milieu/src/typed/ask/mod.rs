//! What the derive's code calls to fill in a description. None of this is for people to use.
//!
//! A macro cannot see which traits a type has, so the compiler decides, by *autoref
//! specialization*: a method call on `&Ask<T>` takes the method of `Ask<T>` if `T` meets that
//! method's bounds, and otherwise the method of the same name that `&Ask<T>` has.

#![allow(missing_debug_implementations, reason = "only the derive names these")]

mod abilities;
mod containers;
mod plain;

use std::any::Any;
use std::fmt::Display;
use std::marker::PhantomData;

pub use abilities::*;
pub use containers::*;
pub use plain::*;

use super::description::Boxed;

/// A question about the type `T`.
pub struct Ask<T>(PhantomData<T>);

pub const fn ask<T>() -> Ask<T> {
    Ask(PhantomData)
}

const WRONG_TYPE: &str = "a description is only used for values of the type that it describes";

pub fn boxed<T: Any>(value: T) -> Boxed {
    Box::new(value)
}

pub fn unbox<T: Any>(value: Boxed) -> T {
    *value.downcast().expect(WRONG_TYPE)
}

pub fn borrow<T: Any>(value: &dyn Any) -> &T {
    value.downcast_ref().expect(WRONG_TYPE)
}

/// The result of one of the app's checks, as a [`CheckFn`](super::description::CheckFn) gives it.
pub fn verdict<T, E: Display>(result: Result<T, E>) -> Result<(), String> {
    match result {
        Ok(_) => Ok(()),
        Err(reason) => Err(reason.to_string()),
    }
}

/// The next of the parts that a value is assembled from.
pub fn next_part<T: Any>(parts: &mut std::vec::IntoIter<Boxed>) -> T {
    unbox(parts.next().expect(WRONG_TYPE))
}
