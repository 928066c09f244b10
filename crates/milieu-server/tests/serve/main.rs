//! The page, the JSON and the stream, through each framework's own router.

#![allow(clippy::unwrap_used)]

mod harness;
mod stage;

mod builds;
mod checking;
mod history;
mod json;
mod model;
mod page;
mod personal;
mod renewal;
mod rules;
mod stream;
mod tenants;
