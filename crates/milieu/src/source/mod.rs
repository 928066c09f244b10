//! Sources: the trait, its options, and the wrappers that make one source of others.
//!
//! A *source* supplies the values of one layer. The loader starts it with a [`Feed`], and each
//! value that it sends passes these stations:
//!
//! 1. the feed of the source itself, which applies the source's options;
//! 2. the feed of each wrapper around it, such as a fallback chain or a cache, which does the same;
//! 3. the [`Sink`], which the loader supplies, and which puts the value in the store.

mod cache;
mod fallback;
mod feed;
mod from_async;
mod info;
mod options;
mod other_build;
mod restarts;
mod run;
mod serialized;
mod sink;
mod timing;
mod update;

use serde_json::Value;

pub use cache::{CacheStorage, SourceCache};
pub use feed::Feed;
pub use from_async::{from_fn, from_future, from_stream};
pub use info::SourceInfo;
pub use options::{ConfiguredSource, IntoSource};
pub use serialized::Serialized;
pub(crate) use sink::{Delivery, Sink};
pub use update::{IntoUpdate, Update};

use crate::clock::Sleep;
use crate::document::Document;
use crate::error::Error;
use crate::sync::{MaybeSend, MaybeSync};

/// Something that supplies values. This is the whole extension point.
///
/// Implement it for a source that is neither built in nor a single call of [`from_fn`].
///
/// ```
/// use milieu::{Environment, Error, Feed, IntoSource, Setup, Source, json};
///
/// struct Region;
///
/// impl Source for Region {
///     async fn load(&self, feed: Feed) -> Result<(), Error> {
///         let name: String = feed.require("region").await?;
///         feed.snapshot(json!({ "apiUrl": format!("https://{name}.shop.test") }))
///     }
/// }
///
/// let environment = Environment::new();
/// let setup = Setup::new()
///     .source(json!({ "region": "eu" }).required())
///     .source(Region.required());
/// let _loader = environment.load(setup)?;
/// assert_eq!(environment.require::<String>("apiUrl")?, "https://eu.shop.test");
/// # Ok::<(), Error>(())
/// ```
pub trait Source: MaybeSend + MaybeSync + 'static {
    /// Sends values to `feed` until there are no more, or returns why it cannot.
    ///
    /// It is called again for each retry and reload. To cancel it, the loader drops the future.
    /// Values that are sent before the future first waits are there before the first render.
    fn load(&self, feed: Feed) -> impl Future<Output = Result<(), Error>> + MaybeSend;

    /// The source's name, and its options unless the app says otherwise.
    fn info(&self) -> SourceInfo {
        SourceInfo::default()
    }

    /// The wait between a failed [`Source::load`] and the next one. By default it is `back_off`,
    /// which grows with each failure in a row.
    ///
    /// Override it to end the wait as soon as the cause of the failure is known to be gone, as the
    /// built-in live sources do when the browser is back online. Otherwise await `back_off` in
    /// full, or the source is started again without a pause.
    fn wait_to_retry(&self, back_off: Sleep) -> impl Future<Output = ()> + MaybeSend {
        back_off
    }
}

impl Source for Value {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::default().always_at_once()
    }
}

impl Source for Document {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self.clone())
    }

    fn info(&self) -> SourceInfo {
        let info = self.name().map(SourceInfo::named).unwrap_or_default();
        info.always_at_once()
    }
}

/// The values merge in order, as layers do, into one.
impl Source for Vec<Value> {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let mut merged = Document::default();
        for values in self {
            merged = merged.merge(values.into())?;
        }
        feed.snapshot(merged)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::default().always_at_once()
    }
}
