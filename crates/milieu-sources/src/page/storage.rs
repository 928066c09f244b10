//! A JSON object in the browser's local or session storage.

use milieu::{Document, Error, Feed, Source, SourceInfo};

use crate::platform;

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
    pub(crate) area: &'static str,
    pub(crate) key: String,
}

impl WebStorage {
    /// An entry of `localStorage`, which all tabs of the origin share.
    pub fn local(key: impl Into<String>) -> Self {
        Self {
            area: "localStorage",
            key: key.into(),
        }
    }

    /// An entry of `sessionStorage`, which belongs to one tab and outlasts a reload.
    pub fn session(key: impl Into<String>) -> Self {
        Self {
            area: "sessionStorage",
            key: key.into(),
        }
    }

    /// Replaces the entry with this object. It fails if storage is blocked or full.
    pub fn save(&self, values: impl Into<Document>) -> Result<(), Error> {
        let json = values.into().to_json();
        // What could not be read back is not stored.
        Document::parse(&self.name(), json.as_bytes())?;
        platform::store(self, Some(&json))
    }

    /// Removes the entry, which uncovers the values below it.
    pub fn clear(&self) -> Result<(), Error> {
        platform::store(self, None)
    }

    pub(crate) fn name(&self) -> String {
        format!("{}.{}", self.area, self.key)
    }

    fn send(&self, feed: &Feed) -> Result<(), Error> {
        let json = platform::stored(self)?.unwrap_or_else(|| "{}".into());
        feed.size_limit().check(&self.name(), json.len())?;
        feed.snapshot(Document::parse(&self.name(), json.as_bytes())?)
    }
}

impl Source for WebStorage {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        platform::stored(self)?;
        if let Err(error) = self.send(&feed) {
            feed.fail(error);
        }
        let this = self.clone();
        let _listener = platform::on_stored(self, move || {
            this.send(&feed).unwrap_or_else(|error| feed.report(error))
        })?;
        std::future::pending().await
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named(self.name()).live().at_once()
    }
}
