//! A Rust value as a source.

use serde::Serialize;

use super::{Feed, Source, SourceInfo};
use crate::debug::opaque_debug;
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::value::Node;

const ID: &str = "serialized";

/// The values in anything that implements `Serialize`, such as the settings that config-rs or
/// Figment have loaded. They are private.
///
/// - **When:** at once. The value is copied when the source is made.
/// - **Values:** keys match in any spelling, as those of environment variables do. A member that is
///   `None` is not set.
/// - **Failure:** a value that JSON cannot hold, such as a map whose keys are lists.
/// - **Id:** `serialized`.
///
/// ```
/// use milieu::{Environment, Serialized, Setup};
///
/// #[derive(serde::Serialize)]
/// struct Settings {
///     shop_name: String,
/// }
///
/// let settings = Settings { shop_name: "Fern".into() };
/// let environment = Environment::new();
/// let _loader = environment.load(Setup::new().source(Serialized::new(&settings)))?;
/// assert_eq!(environment.require::<String>("shopName")?, "Fern");
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Serialized(Result<Document, Error>);

opaque_debug!(Serialized);

#[derive(Debug, thiserror::Error)]
#[error("its value cannot be written as JSON: {0}")]
struct NotJson(serde_json::Error);

impl Serialized {
    /// Takes the values that `value` has now.
    pub fn new(value: &(impl Serialize + ?Sized)) -> Self {
        // Unlike a `Value`, text keeps the order of keys, and all digits of a 128-bit number.
        Self(to_document(serde_json::to_string(value)))
    }
}

fn to_document(json: serde_json::Result<String>) -> Result<Document, Error> {
    let json = json.map_err(|cause| Error::with_kind(ErrorKind::Document, &NotJson(cause)))?;
    let document = Document::parse_value("its value", &json)?;
    // A patch to nothing is the patch itself, less the members that are `null`.
    Ok(Document::from_node(Node::patched(None, document.node()?)))
}

impl Source for Serialized {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self.0.clone().map_err(Error::permanent)?)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named(ID).private().at_once().loose_keys()
    }
}
