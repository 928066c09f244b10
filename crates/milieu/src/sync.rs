//! Threads, and the lack of them in a browser.
//!
//! On native targets everything is `Send` and `Sync`. On wasm only the environment's handle is,
//! so that a source may hold JavaScript values. The items here name that difference once.

use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use target::{MaybeSend, MaybeSync};
pub(crate) use target::{Shared, sendable, shareable};

#[cfg(not(target_family = "wasm"))]
mod target {
    /// `Send` on native targets. On wasm every type has it, so a source may hold JavaScript values.
    ///
    /// Use it as a bound in generic code that is compiled for both a browser and a server.
    pub trait MaybeSend: Send {}
    impl<T: Send + ?Sized> MaybeSend for T {}

    /// `Sync` on native targets. On wasm every type has it. See [`MaybeSend`].
    pub trait MaybeSync: Sync {}
    impl<T: Sync + ?Sized> MaybeSync for T {}

    /// A shared pointer that is `Send` on native targets.
    pub(crate) type Shared<T> = std::sync::Arc<T>;

    /// A trait object that is `Send` on native targets.
    macro_rules! sendable { ($($bound:tt)*) => { dyn $($bound)* + Send }; }
    /// A trait object that is `Send` and `Sync` on native targets.
    macro_rules! shareable { ($($bound:tt)*) => { dyn $($bound)* + Send + Sync }; }
    pub(crate) use {sendable, shareable};
}

#[cfg(target_family = "wasm")]
mod target {
    /// `Send` on native targets. On wasm every type has it, so a source may hold JavaScript values.
    ///
    /// Use it as a bound in generic code that is compiled for both a browser and a server.
    pub trait MaybeSend {}
    impl<T: ?Sized> MaybeSend for T {}

    /// `Sync` on native targets. On wasm every type has it. See [`MaybeSend`].
    pub trait MaybeSync {}
    impl<T: ?Sized> MaybeSync for T {}

    pub(crate) type Shared<T> = std::rc::Rc<T>;

    macro_rules! sendable { ($($bound:tt)*) => { dyn $($bound)* }; }
    pub(crate) use {sendable, sendable as shareable};
}

/// A boxed future that is `Send` on native targets.
pub(crate) type BoxFuture<'a, T> = Pin<Box<sendable!(Future<Output = T> + 'a)>>;

/// Locks a mutex even if it is poisoned. A callback that panicked must not take the whole
/// environment with it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// [`Arc::make_mut`] in a third of the code for each type. There must be no weak pointers.
pub(crate) fn make_mut<T: Clone>(shared: &mut Arc<T>) -> &mut T {
    if Arc::strong_count(shared) > 1 {
        *shared = Arc::new(T::clone(shared));
    }
    Arc::get_mut(shared).expect("nothing else points to the value")
}
