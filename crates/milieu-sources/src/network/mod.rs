//! What all sources on the network share, and plain HTTP.

mod endpoint;
mod http;
mod poll;
mod request;

pub(crate) use endpoint::{Endpoint, request_options};
pub use http::Http;
pub(crate) use poll::{pause, until_visible};
pub use request::Credentials;
pub(crate) use request::{Caching, Request};
