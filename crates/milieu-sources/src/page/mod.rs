//! The sources that only a browser has.

mod cache;
mod global;
mod inline;
mod query;
mod storage;

pub use cache::Cache;
pub use global::WindowGlobal;
pub use inline::{INLINE_BLOCK_ID, Inline};
pub use query::QueryString;
pub use storage::WebStorage;

use milieu::{Document, Error, Feed};

/// Sends the JSON object that the page has under `name`, as a snapshot.
fn send_json(feed: &Feed, name: &str, json: &str) -> Result<(), Error> {
    feed.size_limit().check(name, json.len())?;
    feed.snapshot(Document::parse(name, json.as_bytes())?)
}
