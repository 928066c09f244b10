//! The block of JSON inside the page.

use milieu::{Document, Error, Feed, Source, SourceInfo};

use crate::platform;

/// The id of the element.
pub const INLINE_ID: &str = "milieu-config";
const NAME: &str = "the inline block";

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
        let absent = || {
            Error::from("the page has no inline block (<script id=\"milieu-config\">)").permanent()
        };
        let text = platform::element_text(INLINE_ID)?.ok_or_else(absent)?;
        (feed.size_limit().check(NAME, text.len()))
            .and_then(|()| feed.snapshot(Document::parse(NAME, text.as_bytes())?))
            .map_err(Error::fatal)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named("inline").surely()
    }
}
