//! Sources: the trait, the options, and what runs one.

mod adapters;
mod cache;
mod fallback;
mod feed;
mod options;
mod pacing;
mod run;
mod service;

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;

pub use adapters::{IntoUpdate, from_fn, from_future, from_stream};
pub use cache::{Shelf, cached};
pub use feed::Feed;
pub(crate) use feed::Parcel;
pub use options::{ConfiguredSource, IntoSource};
pub use service::Service;
pub(crate) use service::{Claim, Owner};

use crate::error::opaque_debug;
use crate::threads::{BoxFuture, MaybeSend, MaybeSync};
use crate::tree::Node;
use crate::{Document, Error, Path};

/// Something that supplies values. This is the whole extension point.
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
/// let setup = Setup::new().source(json!({ "region": "eu" }).required()).source(Region.required());
/// let _loader = environment.load(setup)?;
/// assert_eq!(environment.require::<String>("apiUrl")?, "https://eu.shop.test");
/// # Ok::<(), Error>(())
/// ```
pub trait Source: MaybeSend + MaybeSync + 'static {
    /// Sends values to `feed` until there are no more, or returns why it cannot.
    ///
    /// It is called again for each retry and reload. To cancel it, the loader drops the future.
    /// What it sends before it first has to wait is there before the first render.
    fn load(&self, feed: Feed) -> impl Future<Output = Result<(), Error>> + MaybeSend;

    /// What holds for this source unless the app says otherwise.
    fn info(&self) -> SourceInfo {
        SourceInfo::default()
    }
}

/// What a [`Source`] says about itself.
#[derive(Clone, Default)]
#[must_use]
pub struct SourceInfo {
    pub(crate) name: Option<String>,
    pub(crate) live: bool,
    /// Set if it is live or has retries. A pointer, so that an app with neither has none of that code.
    pub(crate) persist: Option<run::Persist>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) exact_keys: bool,
    pub(crate) private: bool,
    /// A future or a stream, which cannot be started afresh.
    pub(crate) one_shot: bool,
    pub(crate) timing: Timing,
    /// Set if it is a flag service.
    pub(crate) owner: Option<Arc<dyn Owner>>,
    /// Its answers depend on the flag context.
    pub(crate) is_personal: bool,
}

opaque_debug!(SourceInfo);

/// When a layer gets its values, as far as a server can tell without starting the source.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Timing {
    #[default]
    Later,
    /// Later if this path is set, and otherwise never.
    Needs(Path),
    AtOnce,
    /// At once, and with no chance of failing over to a fallback.
    Surely,
    /// It is nothing of the browser's own: the server has the same values.
    Served,
}

impl SourceInfo {
    /// A source with this name, which stands in errors and explanations. Keep secrets out of it.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..Self::default()
        }
    }

    /// See [`IntoSource::live`].
    pub fn live(self) -> Self {
        Self {
            live: true,
            persist: Some(run::persist),
            ..self
        }
    }

    /// It answers or fails without waiting. A server, which does not start the browser's sources,
    /// then renders no flag or scope as pending on its account.
    pub fn at_once(self) -> Self {
        Self {
            timing: Timing::AtOnce,
            ..self
        }
    }

    /// It is skipped unless `path` is set, as with [`Feed::require`]. A server whose public values
    /// leave the path unset renders no flag or scope as pending on its account.
    pub fn needs(self, path: Path) -> Self {
        Self {
            timing: Timing::Needs(path),
            ..self
        }
    }

    /// [`SourceInfo::at_once`], for a source that never fails on a server-rendered page.
    #[doc(hidden)]
    pub fn surely(self) -> Self {
        Self {
            timing: Timing::Surely,
            ..self
        }
    }

    /// See [`IntoSource::timeout`].
    pub fn timeout(self, timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
            ..self
        }
    }

    /// See [`IntoSource::exact_keys`].
    pub fn exact_keys(self) -> Self {
        Self {
            exact_keys: true,
            ..self
        }
    }

    /// See [`IntoSource::private`].
    pub fn private(self) -> Self {
        Self {
            private: true,
            ..self
        }
    }
}

/// [`Source`] in a form that can be boxed.
trait AnySource: MaybeSend + MaybeSync {
    fn start(&self, feed: Feed) -> BoxFuture<'_, Result<(), Error>>;

    fn describe(&self) -> SourceInfo;
}

impl<S: Source> AnySource for S {
    fn start(&self, feed: Feed) -> BoxFuture<'_, Result<(), Error>> {
        Box::pin(self.load(feed))
    }

    fn describe(&self) -> SourceInfo {
        self.info()
    }
}

/// One message from a source. A JSON value or a [`Document`] converts into a snapshot.
#[derive(Clone, Debug)]
pub struct Update {
    pub(crate) document: Document,
    /// For a patch, how it is applied.
    pub(crate) patch: Option<fn(Option<Node>, &Node) -> Node>,
}

impl Update {
    /// Values that replace all that the source has sent so far.
    pub fn snapshot(values: impl Into<Document>) -> Self {
        Self {
            document: values.into(),
            patch: None,
        }
    }

    /// A JSON merge patch (RFC 7386) to what the source has sent so far. `null` removes a key,
    /// which uncovers the value in the layer below.
    pub fn patch(values: impl Into<Document>) -> Self {
        Self {
            document: values.into(),
            patch: Some(Node::patched),
        }
    }
}

impl Source for Value {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::default().surely()
    }
}

impl Source for Document {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self.clone())
    }

    fn info(&self) -> SourceInfo {
        self.name
            .as_deref()
            .map(SourceInfo::named)
            .unwrap_or_default()
            .surely()
    }
}

/// The values merge in order, as layers do, into one.
impl Source for Vec<Value> {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let mut documents = self.iter().map(Document::from);
        feed.snapshot(documents.try_fold(Document::default(), Document::merge)?)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::default().surely()
    }
}
