//! The core's behaviour, through its public API.

#![allow(clippy::unwrap_used)]

mod agreement;
mod cache;
mod controls;
mod documents;
mod errors;
mod flags;
mod layers;
mod load_model;
mod loading;
mod reads;
mod refusals;
mod rendering;
mod replacing;
mod scopes;
mod services;
#[path = "../support/mod.rs"]
mod support;
mod tasks;
mod typed;
mod types;
mod watching;
mod writes;
