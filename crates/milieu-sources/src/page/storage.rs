//! A JSON object in the browser's local or session storage.

use milieu::{CacheStorage, Document, Error, Feed, Source, SourceInfo};

use super::send_json;
use crate::platform::{self, StorageKey};

/// The JSON object under one key of `localStorage` or `sessionStorage`.
///
/// - **When:** at once, before the first render. It is live: it follows [`WebStorage::save`] and
///   changes made in other tabs. A key that is not there is an empty object.
/// - **Failure:** storage that is blocked. An entry that is no JSON object is reported, and the
///   last good values stay.
/// - **Id:** `localStorage.KEY` or `sessionStorage.KEY`.
///
/// ```no_run
/// # use milieu::{Setup, json};
/// # use milieu_sources::WebStorage;
/// let preferences = WebStorage::local("preferences");
/// let setup = Setup::new().source(preferences.clone());
/// // Later, in a click handler:
/// preferences.save(json!({ "theme": "dark" }))?;
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WebStorage {
    entry: StorageKey,
    /// What errors call the entry, if not by its key.
    label: Option<&'static str>,
}

impl WebStorage {
    /// An entry of `localStorage`, which all tabs of the origin share.
    pub fn local(key: impl Into<String>) -> Self {
        let entry = StorageKey::local(key.into());
        Self { entry, label: None }
    }

    /// An entry of `sessionStorage`, which belongs to one tab and outlasts a reload.
    pub fn session(key: impl Into<String>) -> Self {
        let entry = StorageKey::session(key.into());
        Self { entry, label: None }
    }

    /// Replaces the entry with this object. It fails if storage is blocked or full.
    pub fn save(&self, values: impl Into<Document>) -> Result<(), Error> {
        let json = values.into().to_json();
        // Values that could not be read back are not stored.
        Document::parse(&self.name(), json.as_bytes())?;
        self.write(Some(&json))
    }

    /// Removes the entry, which uncovers the values below it.
    pub fn clear(&self) -> Result<(), Error> {
        self.write(None)
    }

    #[cfg(feature = "inspector")]
    pub(crate) fn called(self, label: &'static str) -> Self {
        let label = Some(label);
        Self { label, ..self }
    }

    fn send_entry(&self, feed: &Feed) -> Result<(), Error> {
        let json = self.read()?;
        send_json(feed, &self.name(), json.as_deref().unwrap_or("{}"))
    }
}

impl Source for WebStorage {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        // Blocked storage ends the source. A bad entry does not, since a later one may be good.
        self.read()?;
        if let Err(error) = self.send_entry(&feed) {
            feed.fail(error);
        }
        let storage = self.clone();
        let _listeners = platform::watch_storage(&self.entry, move || {
            if let Err(error) = storage.send_entry(&feed) {
                feed.report(error);
            }
        })?;
        std::future::pending().await
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named(self.name()).live().at_once()
    }
}

/// The entry as plain text, which is how a [`Cache`](super::Cache) keeps it.
impl CacheStorage for WebStorage {
    fn name(&self) -> String {
        self.label.map_or_else(|| self.entry.name(), String::from)
    }

    fn read(&self) -> Result<Option<String>, Error> {
        platform::read_storage(&self.entry)
    }

    fn write(&self, text: Option<&str>) -> Result<(), Error> {
        platform::write_storage(&self.entry, text)
    }
}
