//! A small shop that is built once, and gets its name, look and flags when it starts.

mod app;
mod header;
mod pages;

pub use app::{App, Storefront};
