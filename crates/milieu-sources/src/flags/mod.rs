//! Clients of flag services.
//!
//! They use only Milieu's public API, so they are also models for a client of your own.
//! `tests/public_api.rs` holds them to that, by compiling them outside this crate.

mod evaluator;
mod impressions;
mod ofrep;
mod unleash;

pub use impressions::Impression;
pub use ofrep::Ofrep;
pub use unleash::Unleash;
