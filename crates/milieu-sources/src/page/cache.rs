//! A source's last good values, kept in the browser's storage.

use std::time::Duration;

use milieu::{ConfiguredSource, IntoSource, SourceCache};

use super::WebStorage;

/// Keeps the last good values of any source, so that a later visit starts even if the source is down.
///
/// - **When:** the entry stands in if the source fails or, with [`Cache::at_once`], until it
///   answers. The source then counts as done, and its failure shows in its status.
/// - **Never used:** an entry that is damaged, too old, of an unknown version, or was saved for
///   another source or [flag context](milieu::FlagContext). Private values are not saved.
/// - **Failure:** storage that is blocked or full is logged, and the source goes on without it.
///
/// ```
/// # use std::time::Duration;
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::{Cache, Http};
/// let cache = Cache::local("shop.config").max_age(Duration::from_secs(24 * 3600));
/// let setup = Setup::new().source(cache.around(Http::new("config.json")).required());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Cache {
    storage: WebStorage,
    max_age: Option<Duration>,
    shows_at_once: bool,
}

impl Cache {
    /// An entry of `localStorage`. Each cached source needs a key of its own.
    pub fn local(key: impl Into<String>) -> Self {
        Self::in_storage(WebStorage::local(key))
    }

    /// An entry of `sessionStorage`, which belongs to one tab.
    pub fn session(key: impl Into<String>) -> Self {
        Self::in_storage(WebStorage::session(key))
    }

    /// How long after the source's last answer the entry may be used. By default, seven days.
    pub fn max_age(mut self, max_age: Duration) -> Self {
        self.max_age = Some(max_age);
        self
    }

    /// Shows the entry before the first render, while the source loads.
    pub fn at_once(mut self) -> Self {
        self.shows_at_once = true;
        self
    }

    /// `source`, with this cache. It keeps its id.
    pub fn around(self, source: impl IntoSource) -> ConfiguredSource {
        let mut cache = SourceCache::new(self.storage);
        if let Some(max_age) = self.max_age {
            cache = cache.max_age(max_age);
        }
        if self.shows_at_once {
            cache = cache.at_once();
        }
        cache.around(source)
    }

    fn in_storage(storage: WebStorage) -> Self {
        Self {
            storage,
            max_age: None,
            shows_at_once: false,
        }
    }
}
