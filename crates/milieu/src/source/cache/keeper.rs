//! When a cache entry is saved, shown and removed.

use std::sync::Mutex;
use std::time::Duration;

use super::CacheStorage;
use super::entry::{Entry, Owner};
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::source::feed::{Delivered, Interceptor};
use crate::source::options::RunOptions;
use crate::source::{Delivery, Feed, Update};
use crate::sync::{Shared, lock};
use crate::value::Node;

/// How far in the future an entry may be dated, as it is after the clock has been corrected.
const MAX_CLOCK_SKEW: Duration = Duration::from_secs(60);

#[derive(Debug, thiserror::Error)]
#[error("{0} is damaged or of an unknown version, and is not used")]
struct DamagedEntry(String);

/// Keeps the entry of one cached source.
pub(super) struct Keeper {
    storage: Box<dyn CacheStorage>,
    max_age: Duration,
    /// An entry holds values as the source sent them, so the source's options apply to it too.
    source_options: Shared<RunOptions>,
    in_layer: Mutex<Option<ValuesInLayer>>,
}

/// The values that the source's layer holds, as they were before any option was applied.
#[derive(Clone)]
struct ValuesInLayer {
    owner: Owner,
    values: Node,
    are_from_entry: bool,
}

impl Keeper {
    pub fn new(storage: Box<dyn CacheStorage>, max_age: Duration, options: RunOptions) -> Self {
        Self {
            storage,
            max_age,
            source_options: Shared::new(options),
            in_layer: Mutex::new(None),
        }
    }

    /// The values of the entry, if they may be shown. An entry that is too old, or is for another
    /// source or user, is removed. So is that of a source that is private by now.
    pub fn read_usable_entry(&self, feed: &Feed) -> Option<Node> {
        if self.is_private(feed) {
            self.remove_entry();
            return None;
        }
        let entry = match self.read_entry(feed) {
            Ok(entry) => entry?,
            Err(error) => {
                feed.environment().log(&error);
                return None;
            }
        };
        let now = feed.now();
        let is_current = now.saturating_sub(entry.saved_at) <= self.max_age
            && entry.saved_at.saturating_sub(now) <= MAX_CLOCK_SKEW;
        if !is_current || entry.owner != self.owner(feed) {
            self.remove_entry();
            return None;
        }
        Some(entry.values)
    }

    /// Puts an entry's values in the layer. Returns whether the environment took them.
    pub fn restore(&self, feed: &Feed, values: Node) -> bool {
        // Taken first, since a watcher may change the flag context during the delivery.
        let owner = self.owner(feed);
        let document = Document::from_node(values.clone()).named(&self.name());
        let mut delivery = Delivery::new(Update::snapshot(document));
        // Like a live source's values, these count as done while the source goes on.
        delivery.is_live = true;
        delivery.is_stand_in = true;

        let as_the_source = feed.for_inner_source(&self.source_options, true);
        if let Err(error) = as_the_source.deliver(delivery) {
            let context = format!("{} is not used", self.name());
            let error = Error::wrapping(ErrorKind::Other, &context, error);
            feed.environment().log(&error);
            return false;
        }
        *lock(&self.in_layer) = Some(ValuesInLayer {
            owner,
            values,
            are_from_entry: true,
        });
        true
    }

    /// The error handler of a cached source: recovers from its failure with the entry.
    pub fn stand_in(&self, feed: &Feed, error: Error) -> Result<(), Error> {
        // A source that has been switched off must not live on in its entry.
        if error.kind() == ErrorKind::Skipped {
            self.remove_entry();
            return Err(error);
        }
        if error.is_fatal() {
            return Err(error);
        }
        let entry_is_shown = match self.values_in_layer(feed) {
            Some(in_layer) => in_layer.are_from_entry,
            None => self
                .read_usable_entry(feed)
                .is_some_and(|values| self.restore(feed, values)),
        };
        if !entry_is_shown {
            return Err(error);
        }
        feed.report(error);
        Ok(())
    }

    pub fn layer_has_values(&self, feed: &Feed) -> bool {
        self.values_in_layer(feed).is_some()
    }

    /// The values that the layer holds for the present user.
    fn values_in_layer(&self, feed: &Feed) -> Option<ValuesInLayer> {
        let owner = self.owner(feed);
        // A change of the flag context may have emptied the layer, even if it has been undone since.
        let was_restarted = !feed.sink().progress().has_loaded();
        let mut in_layer = lock(&self.in_layer);
        in_layer.take_if(|it| it.owner != owner || (it.are_from_entry && was_restarted));
        in_layer.clone()
    }

    fn read_entry(&self, feed: &Feed) -> Result<Option<Entry>, Error> {
        let Some(text) = self.storage.read()? else {
            return Ok(None);
        };
        if text.len() <= feed.size_limit().bytes()
            && let Some(entry) = Entry::parse(&text)
        {
            return Ok(Some(entry));
        }
        let cause = DamagedEntry(self.name());
        Err(Error::with_kind(ErrorKind::Document, &cause))
    }

    fn save(&self, feed: &Feed, values: Node) {
        let entry = Entry {
            owner: self.owner(feed),
            saved_at: feed.now(),
            values,
        };
        if let Err(error) = self.storage.write(Some(&entry.to_json())) {
            feed.environment().log(&error);
            // An older entry would bring back values that have since been changed.
            self.remove_entry();
        }
        *lock(&self.in_layer) = Some(ValuesInLayer {
            owner: entry.owner,
            values: entry.values,
            are_from_entry: false,
        });
    }

    fn remove_entry(&self) {
        // A storage that cannot be written has said so when the entry was read or saved.
        _ = self.storage.write(None);
    }

    /// `private` may be said on the source, or on the cache or any other wrapper around it.
    fn is_private(&self, feed: &Feed) -> bool {
        self.source_options.info.is_private || feed.has_private_values()
    }

    fn owner(&self, feed: &Feed) -> Owner {
        let info = &self.source_options.info;
        let context = info.is_personal.then(|| feed.environment().flag_context());
        Owner::new(info.name.as_deref().unwrap_or_default(), context)
    }

    fn name(&self) -> String {
        format!("the cache in {}", self.storage.name())
    }
}

impl Interceptor for Keeper {
    fn intercept(&self, feed: &Feed, delivery: Delivery) -> Result<Delivered, Error> {
        let owner = self.owner(feed);
        let delivered = feed.forward(delivery.clone())?;

        // A watcher may have changed the flag context during the delivery.
        let is_for_present_user = owner == self.owner(feed);
        let is_private = delivery.is_private || self.is_private(feed);
        if is_for_present_user && !is_private {
            let sent = delivery.update.document.node()?.clone();
            let mut values = sent.placed_at(&delivery.path);
            if delivery.update.patch.is_some() {
                let before = self.values_in_layer(feed).map(|it| it.values);
                values = Node::patched(before, &values);
            }
            self.save(feed, values);
        }
        Ok(delivered)
    }

    /// Saves the same values again, which makes the entry young again.
    fn confirm(&self, feed: &Feed) {
        if let Some(in_layer) = self.values_in_layer(feed) {
            self.save(feed, in_layer.values);
        }
    }
}
