//! Clients of flag services.

mod client;
mod dates;
mod ofrep;
mod session;
mod unleash;

pub use ofrep::Ofrep;
pub use unleash::Unleash;
