//! The core's behaviour, through its public API.

#![allow(clippy::unwrap_used)]

mod cache;
mod controls;
mod documents;
mod flags;
mod layers;
mod loading;
mod reads;
mod rendering;
mod scopes;
mod services;
mod shortcuts;
#[path = "../support/mod.rs"]
mod support;
mod tasks;
mod typed;
mod types;
mod watching;
mod writes;
