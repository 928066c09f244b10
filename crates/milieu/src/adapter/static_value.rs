//! A value that stops following the environment once it has been supplied.

use std::sync::{Arc, Mutex};

use crate::debug::opaque_debug;
use crate::environment::Environment;
use crate::read::{Readable, Snapshot};
use crate::ssr::is_server_view;
use crate::store::Subscription;
use crate::sync::lock;

/// Holds the first value that a source or a write supplies, until it is cleared. An adapter's
/// `use_env_static` is built on it.
///
/// A default shows meanwhile, and is fixed only once no source could still set the value.
///
/// ```
/// # use milieu::{adapter::StaticValue, Environment, json};
/// let environment = Environment::from_values(json!({ "currency": "EUR" }))?;
/// let currency = StaticValue::<String>::new(&environment, "currency", || {});
/// environment.upsert("currency", "CHF")?;
/// assert_eq!(currency.get().as_deref(), Some("EUR"));
/// currency.clear();
/// assert_eq!(currency.get().as_deref(), Some("CHF"));
/// # Ok::<(), milieu::Error>(())
/// ```
pub struct StaticValue<T> {
    environment: Environment,
    holder: Arc<Holder<T>>,
    subscription: Mutex<Option<Subscription>>,
}

opaque_debug!(StaticValue<T>);

struct Holder<T> {
    path: Box<dyn Readable<T> + Send + Sync>,
    value: Mutex<Option<T>>,
    on_change: Box<dyn Fn() + Send + Sync>,
}

impl<T: Clone + PartialEq + Send + 'static> StaticValue<T> {
    /// Starts to hold the value at `path`. `on_change` is called whenever [`StaticValue::get`] has
    /// a new answer. A value of the wrong type is logged, and is not held.
    pub fn new(
        environment: &Environment,
        path: impl Readable<T> + Send + Sync + 'static,
        on_change: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let holder = Holder {
            path: Box::new(path),
            value: Mutex::new(None),
            on_change: Box::new(on_change),
        };
        let static_value = Self {
            environment: environment.clone(),
            holder: Arc::new(holder),
            subscription: Mutex::new(None),
        };
        static_value.clear();
        static_value
    }

    /// The value that is held, or the default that shows meanwhile.
    pub fn get(&self) -> Option<T> {
        lock(&self.holder.value).clone()
    }

    /// Lets go of the value, and takes the present one by the same rules.
    pub fn clear(&self) {
        drop(lock(&self.subscription).take());
        let holder = self.holder.clone();
        let mut is_fixed = false;
        let subscription = self.environment.observe(Box::new(move |snapshot| {
            if !is_fixed {
                is_fixed = holder.take_present_value(snapshot);
            }
        }));
        *lock(&self.subscription) = Some(subscription);
    }
}

impl<T: PartialEq> Holder<T> {
    /// Holds the present value. Returns whether it is the one to keep.
    fn take_present_value(&self, snapshot: &Snapshot) -> bool {
        let value = snapshot.ok_or_log(self.path.read_from(snapshot)).flatten();
        let is_final = value.is_some() && self.is_final(snapshot);

        let mut held = lock(&self.value);
        let has_changed = *held != value;
        *held = value;
        drop(held);
        if has_changed {
            (self.on_change)();
        }
        is_final
    }

    /// Whether the present value is a supplied one, or a default that nothing could still replace.
    fn is_final(&self, snapshot: &Snapshot) -> bool {
        let Ok(path) = snapshot.resolve(&*self.path) else {
            return false;
        };
        let node = snapshot.node_at(&path);
        if node.is_some_and(|node| !node.is_null() && !node.is_default()) {
            return true;
        }
        // The server's view does not show the sources that have answered in the browser.
        !is_server_view(snapshot) && !snapshot.could_still_set(&path, node)
    }
}
