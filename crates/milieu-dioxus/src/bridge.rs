//! The bridge from the environment's watchers to Dioxus's memos. The hooks are built on this module.
//!
//! A reader is a function of a [`Snapshot`]. The bridge runs a reader inside a memo and records
//! which paths were read. When the value at one of those paths may have changed, a watcher marks
//! the memo as stale, and Dioxus runs the reader again.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use dioxus::core::ReactiveContext;
use dioxus::prelude::*;
use milieu::adapter::{TrackedRead, without_counting};
use milieu::{Environment, Snapshot, Subscription};

use crate::rendering::snapshot_to_render;

/// Boxed, so that the wasm has one copy of the bridge for each type of value, not for each closure.
type Reader<T> = Box<dyn Fn(&Snapshot) -> T>;

/// A memo of the result of `read`.
///
/// Each render brings a new reader, which may have captured other props. It takes the place of the
/// earlier one, so a hook's arguments need not be signals.
pub(crate) fn use_select<T: PartialEq + 'static>(
    environment: Environment,
    read: Reader<T>,
) -> Memo<T> {
    let reading = Rc::new(Reading { environment, read });
    let (link, memo) = use_hook(|| {
        let link = Rc::new(Link {
            reading: RefCell::new(reading.clone()),
            stale: Trigger::default(),
            subscription: RefCell::new(None),
        });
        (link.clone(), Memo::new(move || link.read_in_memo()))
    });

    let earlier = link.reading.replace(reading.clone());
    let is_first_render = Rc::ptr_eq(&earlier, &reading);
    // Only the memo's own read counts as a use of a flag.
    if !is_first_render && link.read_and_watch(without_counting) != *memo.peek() {
        link.stale.notify();
    }
    memo
}

/// The arguments of one render.
struct Reading<T> {
    environment: Environment,
    read: Reader<T>,
}

/// Ties one memo to the environment.
struct Link<T> {
    reading: RefCell<Rc<Reading<T>>>,
    stale: Trigger,
    /// Keeps the watcher of the latest read alive.
    subscription: RefCell<Option<Subscription>>,
}

impl<T> Link<T> {
    fn read_in_memo(&self) -> T {
        self.stale.track();
        self.read_and_watch(Snapshot::clone)
    }

    /// Runs the latest reader on the snapshot that `adjust` gives. Then watches the paths that were
    /// read, in place of those of the previous read.
    fn read_and_watch(&self, adjust: fn(&Snapshot) -> Snapshot) -> T {
        let reading = self.reading.borrow().clone();
        let tracked = TrackedRead::begin(&reading.environment);
        let stale = self.stale.clone();
        let snapshot = snapshot_to_render(adjust(tracked.snapshot()), move || stale.notify());
        let value = (reading.read)(&snapshot);
        let stale = self.stale.clone();
        let subscription = tracked.finish(move || stale.notify());
        self.subscription.replace(Some(subscription));
        value
    }
}

/// Marks one memo as stale. Unlike a signal, it can be held by a watcher, which must be `Send`.
#[derive(Clone, Default)]
pub(crate) struct Trigger(Arc<OnceLock<ReactiveContext>>);

impl Trigger {
    /// Call this inside the memo.
    pub fn track(&self) {
        if let Some(memo) = ReactiveContext::current() {
            self.0.get_or_init(|| memo);
        }
    }

    pub fn notify(&self) {
        if let Some(memo) = self.0.get() {
            memo.mark_dirty();
        }
    }
}

/// A value that `make` makes at the first render, and again whenever `key` is another.
pub(crate) fn use_keyed<K, T>(key: K, make: impl FnOnce(&K) -> T) -> Rc<T>
where
    K: PartialEq + 'static,
    T: 'static,
{
    let slot = use_hook(|| Rc::new(RefCell::new(None::<(K, Rc<T>)>)));
    if let Some((earlier_key, value)) = &*slot.borrow()
        && *earlier_key == key
    {
        return value.clone();
    }
    let value = Rc::new(make(&key));
    slot.replace(Some((key, value.clone())));
    value
}
