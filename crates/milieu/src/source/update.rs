//! One message from a source: a snapshot or a patch.

use serde_json::Value;

use crate::document::Document;
use crate::error::Error;
use crate::store::Patch;

/// One message from a source. Name this type where a stream must send patches; a JSON value or a
/// [`Document`] alone counts as a snapshot.
#[derive(Clone, Debug)]
pub struct Update {
    pub(crate) document: Document,
    /// `None` for a snapshot.
    pub(crate) patch: Option<Patch>,
    pub(crate) replaces_page: bool,
}

impl Update {
    /// Values that replace all that the source has sent so far.
    pub fn snapshot(values: impl Into<Document>) -> Self {
        Self {
            document: values.into(),
            patch: None,
            replaces_page: false,
        }
    }

    /// A snapshot from the server that made the page. It also takes the place of the values that
    /// came with the page, so a key that it lacks falls back to its default, and not to what the
    /// server once had. For a source with a path of its own, this is a plain snapshot.
    pub fn replacing_page(values: impl Into<Document>) -> Self {
        Self {
            replaces_page: true,
            ..Self::snapshot(values)
        }
    }

    /// A JSON merge patch (RFC 7386) to the values that the source has sent so far. `null` removes
    /// a key, which uncovers the value in the layer below.
    pub fn patch(values: impl Into<Document>) -> Self {
        Self {
            document: values.into(),
            patch: Some(Patch::MERGE),
            replaces_page: false,
        }
    }
}

/// The results that [`from_fn`](crate::from_fn) and its kin take from async code: a JSON value or
/// [`Document`] (a snapshot), an [`Update`], or a `Result` of one of these.
pub trait IntoUpdate {
    /// The update, or the source's failure.
    fn into_update(self) -> Result<Update, Error>;
}

impl IntoUpdate for Update {
    fn into_update(self) -> Result<Update, Error> {
        Ok(self)
    }
}

impl IntoUpdate for Value {
    fn into_update(self) -> Result<Update, Error> {
        Ok(Update::snapshot(self))
    }
}

impl IntoUpdate for Document {
    fn into_update(self) -> Result<Update, Error> {
        Ok(Update::snapshot(self))
    }
}

impl<U: IntoUpdate> IntoUpdate for Result<U, Error> {
    fn into_update(self) -> Result<Update, Error> {
        self?.into_update()
    }
}
