//! The sources that only a browser has.

mod cache;
mod global;
mod inline;
mod query;
mod storage;

pub use cache::Cache;
pub use global::WindowGlobal;
pub use inline::{INLINE_ID, Inline};
pub use query::QueryString;
pub use storage::WebStorage;
