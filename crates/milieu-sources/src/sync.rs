//! Shared pointers and boxed futures that are `Send` only where there are threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(not(target_family = "wasm"))]
pub(crate) use {futures_util::future::BoxFuture, std::sync::Arc as Shared};
#[cfg(target_family = "wasm")]
pub(crate) use {futures_util::future::LocalBoxFuture as BoxFuture, std::rc::Rc as Shared};

/// Locks a mutex even if it is poisoned. A panic elsewhere must not take a source with it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
