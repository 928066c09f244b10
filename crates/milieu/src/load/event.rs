//! The moments of a load that hooks are told of.

use crate::document::Document;
use crate::error::Error;

/// A moment in a load, as told to the hooks of [`Setup::on_event`](crate::Setup::on_event).
/// `id` is the id of a source.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants' own docs cover their fields")]
pub enum LoadEvent<'a> {
    /// No source has started yet.
    BeforeLoad,
    /// A source is about to start, or to reload.
    #[non_exhaustive]
    BeforeSource { id: &'a str },
    /// These values, past `map` and middleware, are about to go into the source's layer.
    #[non_exhaustive]
    BeforeAdd { id: &'a str, values: &'a Document },
    /// These values are now in the source's layer.
    #[non_exhaustive]
    AfterAdd { id: &'a str, values: &'a Document },
    /// A source has completed, was optional and skipped or, if it is live, has connected.
    #[non_exhaustive]
    SourceCompleted { id: &'a str },
    /// A source has failed.
    #[non_exhaustive]
    SourceFailed { id: &'a str, error: &'a Error },
    /// Every source, required or not, is done.
    AllCompleted,
    /// The load is ready.
    Ready,
    /// The load has failed.
    #[non_exhaustive]
    Failed { error: &'a Error },
}
