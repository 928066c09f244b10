//! The code that all the example shops share. This crate depends on no UI framework.

mod config;
mod head;
mod products;
mod search;
mod setup;

pub use config::{CheckoutConfig, Flags, Order, Secrets, Shop};
pub use head::set_head;
pub use products::{POT, PRODUCTS, leaves, page_of_products};
pub use search::search;
pub use setup::{checkout_setup, client_setup, hydration_setup};
