//! The sources that only a browser has.

mod cache;
mod global;
mod inline;
mod query;
mod storage;

pub use cache::Cache;
pub use global::WindowGlobal;
pub(crate) use inline::read_inline_block;
pub use inline::{INLINE_BLOCK_ID, Inline};
pub use query::QueryString;
pub use storage::WebStorage;

use milieu::{Document, Error, Feed, SizeLimit};

/// Sends the JSON object that the page has under `name`, as a snapshot.
fn send_json(feed: &Feed, name: &str, json: &str) -> Result<(), Error> {
    feed.snapshot(parse_json(name, json, feed.size_limit())?)
}

fn parse_json(name: &str, json: &str, limit: SizeLimit) -> Result<Document, Error> {
    limit.check(name, json.len())?;
    Document::parse(name, json.as_bytes())
}
