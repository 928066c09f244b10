//! A small shop in Yew that is built once, and gets its name, look and flags when it starts.

#![allow(
    missing_debug_implementations,
    reason = "`#[component]` writes structs of its own"
)]

mod app;
mod header;
mod pages;

pub use app::{App, Storefront};
