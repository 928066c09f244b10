//! A small shop that is built once, and gets its name, look and flags when it starts.

mod app;
pub mod config;
mod header;
mod pages;
mod products;

pub use app::App;
