//! Reading: snapshots, and all that can be asked of one.
//!
//! Every read, whether by a hook, a key or a handle, takes one way: a [`Snapshot`] finds the node
//! in the merged view, and `deserialize` turns the node into the type that was asked for.

mod explain;
mod flag;
mod interpolate;
mod lookup;
mod readable;
mod snapshot;
mod tracking;

pub use explain::{Explanation, Provenance};
pub use flag::{Flag, FlagState};
pub use interpolate::Interpolation;
pub use lookup::Lookup;
pub(crate) use readable::UrlType;
pub use readable::{Readable, ReadableUrl};
pub use snapshot::Snapshot;
pub(crate) use tracking::Dependencies;
