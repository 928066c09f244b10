//! The code that the fixture apps of both adapters share: the bridge to the tests, and the setups.

#![allow(
    missing_docs,
    missing_debug_implementations,
    reason = "only the fixtures use this crate"
)]

pub mod bridge;
pub mod live;
pub mod rendered;
#[cfg(feature = "ssr")]
pub mod server;
pub mod setups;
pub mod typed;
