//! A small shop in Dioxus that is built once, and gets its name, look and flags when it starts.

mod app;
mod logo;
mod pages;
mod routes;

pub use app::{App, Storefront};
