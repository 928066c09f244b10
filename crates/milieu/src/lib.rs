//! The core of Milieu: runtime configuration and feature flags, with no framework, I/O or executor.
//!
//! An app depends on its adapter, such as `milieu-leptos`, which re-exports all of this.
//!
//! - [`Setup`] declares defaults and [`Source`]s, each with the options of [`IntoSource`].
//! - An [`Environment`] loads them, merges them in the order declared, and is read, watched and written.
//! - [`Configuration`] derives typed keys, defaults and validation from a struct.
//! - A [`Flag`] is on, off or pending.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod adapter;
mod audience;
mod clock;
mod document;
mod environment;
mod error;
mod explain;
mod flag;
mod load;
mod path;
mod read;
mod rendering;
mod settings;
mod snapshot;
mod source;
mod spelling;
mod static_value;
mod store;
mod tasks;
pub mod testing;
mod threads;
mod tree;
mod typed;
mod url;

pub use milieu_macros::Configuration;
pub use serde_json::{Value, json};

pub use audience::{FlagContext, Refetch};
pub use clock::{Clock, Sleep};
pub use document::{Document, SizeLimit};
pub use environment::{Changes, Environment, Wait, Writable};
pub use error::{Error, ErrorKind};
pub use explain::{Explanation, Provenance};
pub use flag::{Flag, FlagState};
pub use load::{LoadEvent, LoadStatus, Loader, LoaderHandle, Setup, SourceState, SourceStatus};
pub use path::{Absolute, AsPath, Path};
pub use read::{Interpolation, Lookup, Readable};
pub use snapshot::Snapshot;
pub use source::{
    ConfiguredSource, Feed, IntoSource, IntoUpdate, Source, SourceInfo, Update, from_fn,
    from_future, from_stream,
};
pub use store::{Strategy, Subscription};
pub use tasks::LatestTasks;
pub use threads::{MaybeSend, MaybeSync};
pub use typed::{Configuration, Key};
pub use url::{join_url, redact_url};

/// For the derive and the adapters. It can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use milieu_macros::{LeptosConfiguration, YewConfiguration};
    pub use serde::{self, Deserialize};
    pub use serde_json::value::Serializer;

    pub use crate::adapter::*;
    pub use crate::document::transform::*;
    pub use crate::read::{Failure, Reader, by_ref};
    pub use crate::rendering::*;
    pub use crate::snapshot::without_null;
    pub use crate::source::{Service, Shelf, cached};
    pub use crate::spelling::{are_twins, camel_case};
    pub use crate::static_value::StaticValue;
    pub use crate::threads::{BoxFuture, Shared, lock};
    #[cfg(not(target_family = "wasm"))]
    pub use crate::typed::schema::*;
    pub use crate::typed::support::*;
    pub use crate::{Configuration, Key, Path, Value};
}
