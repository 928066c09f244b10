//! The core of Milieu: runtime configuration and feature flags, with no framework, I/O or executor.
//!
//! An app depends on its adapter, such as `milieu-leptos`, which re-exports all of this.
//!
//! - [`Setup`] declares defaults and [`Source`]s, each with the options of [`IntoSource`].
//! - An [`Environment`] loads them, merges them in the order declared, and is read, watched and
//!   written.
//! - [`Configuration`] derives typed [`Field`]s, defaults and validation from a struct.
//! - A [`Flag`] is on, off or pending.
//!
//! To extend Milieu, implement [`Source`], [`FlagService`] or [`CacheStorage`]. To bring it to
//! another framework, start at [`adapter`].

#![cfg_attr(docsrs, feature(doc_cfg))]

// The modules are layers, lowest first. Each imports only from those before it, which
// `tests/architecture.rs` checks. The blank lines keep rustfmt from sorting them.

mod debug;
mod hash;
mod number;
mod sync;
mod text;
mod url;

pub mod spelling;

mod path;

mod error;

mod as_path;
mod panics;

mod value;

mod clock;
mod settings;
mod status;

mod document;

mod deserialize;
mod merge;

mod typed;

mod store;

mod read;

mod configuration;

mod environment;

mod source;

mod load;

mod flag_service;
pub mod ssr;

pub mod adapter;

mod tasks;
pub mod testing;

pub use milieu_macros::Configuration;
pub use serde_json::{Value, json};

pub use as_path::{Absolute, AsPath};
pub use clock::{Clock, Sleep};
pub use configuration::{Configuration, Field, Key, presence};
pub use document::{Document, TextReplacement};
pub use environment::{Changes, Environment, FlagContext, Refetch, Wait, Writable};
pub use error::{Error, ErrorKind};
pub use flag_service::{FlagRead, FlagService};
pub use load::{LoadEvent, Loader, LoaderHandle, Setup};
pub use merge::Strategy;
pub use path::Path;
pub use read::{
    Explanation, Flag, FlagState, Interpolation, Lookup, Provenance, Readable, ReadableUrl,
    Snapshot,
};
pub use settings::SizeLimit;
pub use source::{
    CacheStorage, ConfiguredSource, Feed, IntoSource, IntoUpdate, Serialized, Source, SourceCache,
    SourceInfo, Update, from_fn, from_future, from_stream,
};
pub use status::{LoadStatus, SourceState, SourceStatus};
pub use store::Subscription;
pub use sync::{MaybeSend, MaybeSync};
pub use tasks::LatestTasks;
pub use url::{join_url, redact_url, url_password};

/// For the derive alone. It can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use milieu_macros::{
        DioxusConfiguration, LeptosConfiguration, ServerConfiguration, YewConfiguration,
    };
    pub use serde;
    pub use serde_json::value::Serializer;

    pub use crate::configuration::presence::{Optional, Presence};
    pub use crate::configuration::{KeyParent, key_of_whole};
    pub use crate::typed::for_derive::*;
    pub use crate::{Configuration, Field as PublicField, Key, Value};
}
