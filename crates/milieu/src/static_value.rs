//! A value that stops following the environment once it has been supplied.

use std::sync::{Arc, Mutex};

use crate::error::opaque_debug;
use crate::store::{Rank, Side};
use crate::threads::lock;
use crate::{Environment, Readable, Snapshot, Subscription};

/// Holds the first value that a source or a write supplies, until it is cleared.
///
/// A default shows meanwhile, and is fixed only once no source could still set the value.
///
/// ```
/// # use milieu::{__private::StaticValue, Environment, json};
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
        let this = Self {
            environment: environment.clone(),
            holder: Arc::new(holder),
            subscription: Mutex::new(None),
        };
        this.clear();
        this
    }

    /// The value that is held, or the default that shows meanwhile.
    pub fn get(&self) -> Option<T> {
        lock(&self.holder.value).clone()
    }

    /// Lets go of the value, and takes the present one by the same rules.
    pub fn clear(&self) {
        drop(lock(&self.subscription).take());
        let (holder, mut is_fixed) = (self.holder.clone(), false);
        let subscription = self.environment.observe(Box::new(move |snapshot| {
            if !is_fixed {
                is_fixed = holder.follow(snapshot);
            }
        }));
        *lock(&self.subscription) = Some(subscription);
    }
}

impl<T: PartialEq> Holder<T> {
    /// Takes the present value, and says whether it is the one to keep.
    fn follow(&self, snapshot: &Snapshot) -> bool {
        let value = snapshot.or_log(self.path.read_from(snapshot)).flatten();
        // A page that hydrates does not see the sources that have answered.
        let is_served = snapshot.state.side == Side::Served;
        let is_final = value.is_some()
            && self.path.resolve_path(&snapshot.prefix).is_ok_and(|path| {
                let node = snapshot.find(&path).ok().flatten();
                let supplied = node
                    .filter(|node| !node.is_null())
                    .and_then(|node| node.layer());
                supplied.is_some_and(|layer| layer.rank != Rank::Defaults)
                    || !(is_served || snapshot.could_still_set(&path, node))
            });
        let changed = {
            let mut held = lock(&self.value);
            let changed = *held != value;
            *held = value;
            changed
        };
        if changed {
            (self.on_change)();
        }
        is_final
    }
}
