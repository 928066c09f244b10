//! The block of JSON inside the page.

use milieu::{Document, Error, Feed, SizeLimit, Source, SourceInfo};

use super::parse_json;
use crate::platform;

/// The `id` of the `<script>` element that is the inline block.
pub const INLINE_BLOCK_ID: &str = "milieu-config";

#[derive(Debug, thiserror::Error)]
#[error("the page has no inline block (<script id=\"milieu-config\">)")]
struct NoInlineBlock;

/// The JSON object in the page's `<script type="application/json" id="milieu-config">`.
///
/// - **When:** at once, before the first render. There is no request, and no script runs.
/// - **Failure:** a page without the block fails this source, so a fallback takes over. A block
///   that is there but unreadable fails the whole chain, so that production cannot slip onto a
///   development file.
/// - **Id:** `inline`.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::{Http, Inline};
/// let setup = Setup::new().source(Inline::new().or(Http::new("config.json")).required());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inline {}

impl Inline {
    /// Reads the block that `milieu inject` writes.
    pub fn new() -> Self {
        Self {}
    }
}

impl Source for Inline {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let values = read_inline_block(feed.size_limit())?;
        feed.snapshot(values).map_err(Error::fatal)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named("inline")
            .reads_inline_block()
            .loose_keys()
    }
}

/// The values in the block. The error is fatal if the block is there, but cannot be read.
pub(crate) fn read_inline_block(limit: SizeLimit) -> Result<Document, Error> {
    let Some(json) = platform::element_text(INLINE_BLOCK_ID)? else {
        return Err(Error::new(NoInlineBlock).permanent());
    };
    parse_json("the inline block", &json, limit).map_err(Error::fatal)
}
