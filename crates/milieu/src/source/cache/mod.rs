//! Keeping a source's last good values for another visit.
//!
//! The cache is a wrapper around a source. It intercepts the source's updates to save them, and
//! it is the source's last error handler, where the saved entry stands in.

mod entry;
mod keeper;

use std::time::Duration;

use keeper::Keeper;

use super::options::{ErrorHandler, RunOptions};
use super::{ConfiguredSource, Feed, IntoSource, Source, SourceInfo};
use crate::debug::opaque_debug;
use crate::error::Error;
use crate::sync::{MaybeSend, MaybeSync, Shared};

/// The place of one cache entry, which is a text.
///
/// Implement it to cache a source somewhere other than in the browser's storage, such as in a file
/// on a server. See [`SourceCache`] for an example.
pub trait CacheStorage: MaybeSend + MaybeSync + 'static {
    /// The name of the place, for errors and explanations.
    fn name(&self) -> String;

    /// The entry, if there is one.
    fn read(&self) -> Result<Option<String>, Error>;

    /// Replaces the entry, or for `None` removes it.
    fn write(&self, entry: Option<&str>) -> Result<(), Error>;
}

/// Keeps the last good values of a source in a [`CacheStorage`] of your own.
///
/// For the browser's storage, use the adapter's `Cache`, which is built on this and has the same
/// rules.
///
/// ```
/// use std::sync::Mutex;
///
/// use milieu::{CacheStorage, Error, Setup, SourceCache, json};
///
/// #[derive(Default)]
/// struct Memory(Mutex<Option<String>>);
///
/// impl CacheStorage for Memory {
///     fn name(&self) -> String {
///         "memory".into()
///     }
///
///     fn read(&self) -> Result<Option<String>, Error> {
///         Ok(self.0.lock().unwrap().clone())
///     }
///
///     fn write(&self, entry: Option<&str>) -> Result<(), Error> {
///         *self.0.lock().unwrap() = entry.map(String::from);
///         Ok(())
///     }
/// }
///
/// let cache = SourceCache::new(Memory::default());
/// let setup = Setup::new().source(cache.around(json!({ "theme": "dark" })));
/// ```
#[must_use]
pub struct SourceCache {
    storage: Box<dyn CacheStorage>,
    max_age: Duration,
    shows_at_once: bool,
}

opaque_debug!(SourceCache);

impl SourceCache {
    /// A cache whose entry stands in when its source fails. Each source needs a storage of its own.
    pub fn new(storage: impl CacheStorage) -> Self {
        Self {
            storage: Box::new(storage),
            max_age: Duration::from_secs(7 * 24 * 3600),
            shows_at_once: false,
        }
    }

    /// How long after the source's last answer the entry may be used. By default, seven days.
    pub fn max_age(mut self, max_age: Duration) -> Self {
        self.max_age = max_age;
        self
    }

    /// Also shows the entry before the first render, while the source loads.
    pub fn at_once(mut self) -> Self {
        self.shows_at_once = true;
        self
    }

    /// `source`, with this cache. It keeps its id and its other options.
    pub fn around(self, source: impl IntoSource) -> ConfiguredSource {
        self.wrap(source.into_source())
    }

    fn wrap(self, mut source: ConfiguredSource) -> ConfiguredSource {
        let inner_path = source.full_path();
        let mut layer = std::mem::take(&mut source.layer);
        layer.inner_path = inner_path;

        let source_options = RunOptions::clone(&source.run);
        let keeper = Shared::new(Keeper::new(self.storage, self.max_age, source_options));
        let cached = Cached {
            source: source.with_run(|run| run.interceptor = Some(keeper.clone())),
            keeper: keeper.clone(),
            shows_at_once: self.shows_at_once,
        };
        let stand_in: ErrorHandler = Shared::new(move |feed, error| keeper.stand_in(feed, error));

        let mut wrapper = cached
            .into_source()
            .with_run(|run| run.add_error_handler(stand_in));
        wrapper.layer = layer;
        wrapper
    }
}

struct Cached {
    source: ConfiguredSource,
    keeper: Shared<Keeper>,
    shows_at_once: bool,
}

impl Source for Cached {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let saved = self.keeper.read_usable_entry(&feed);
        // With an entry to show, no fallback is needed, and a live source keeps trying.
        let is_last_resort = feed.attempt.is_last_resort || saved.is_some();
        if let Some(values) = saved
            && self.shows_at_once
            && !self.keeper.layer_has_values(&feed)
        {
            self.keeper.restore(&feed, values);
        }
        self.source.run_inside(&feed, is_last_resort).await
    }

    fn info(&self) -> SourceInfo {
        let inner = self.source.info();
        SourceInfo {
            name: inner.name.clone(),
            timing: inner.timing.clone(),
            is_personal: inner.is_personal,
            is_one_shot: inner.is_one_shot,
            ..SourceInfo::default()
        }
    }
}
