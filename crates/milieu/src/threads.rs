//! What must be `Send` and `Sync`: everything on native targets, and on wasm only the handle.

use std::pin::Pin;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use target::{MaybeSend, MaybeSync, Shared};
pub(crate) use target::{sendable, shareable};

#[cfg(not(target_family = "wasm"))]
mod target {
    /// `Send` on native targets. On wasm every type has it, so a source may hold JavaScript values.
    pub trait MaybeSend: Send {}
    impl<T: Send + ?Sized> MaybeSend for T {}

    /// `Sync` on native targets. On wasm every type has it.
    pub trait MaybeSync: Sync {}
    impl<T: Sync + ?Sized> MaybeSync for T {}

    /// A pointer that is `Send` where it must be.
    pub type Shared<T> = std::sync::Arc<T>;

    macro_rules! sendable { ($($bound:tt)*) => { dyn $($bound)* + Send }; }
    macro_rules! shareable { ($($bound:tt)*) => { dyn $($bound)* + Send + Sync }; }
    pub(crate) use {sendable, shareable};
}

#[cfg(target_family = "wasm")]
mod target {
    /// `Send` on native targets. On wasm every type has it, so a source may hold JavaScript values.
    pub trait MaybeSend {}
    impl<T: ?Sized> MaybeSend for T {}

    /// `Sync` on native targets. On wasm every type has it.
    pub trait MaybeSync {}
    impl<T: ?Sized> MaybeSync for T {}

    /// A pointer that is `Send` where it must be.
    pub type Shared<T> = std::rc::Rc<T>;

    macro_rules! sendable { ($($bound:tt)*) => { dyn $($bound)* }; }
    pub(crate) use {sendable, sendable as shareable};
}

/// A boxed future that is `Send` where it must be.
pub type BoxFuture<'a, T> = Pin<Box<sendable!(Future<Output = T> + 'a)>>;

/// Locks without regard to poison: a callback that panicked must not take the environment with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
