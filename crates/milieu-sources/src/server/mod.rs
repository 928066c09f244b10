//! The server's side of server rendering, for any framework: loading the server's sources, and
//! handing each request its values.

mod builds;
mod environment;
mod layer;
mod own_sources;
mod request;
mod session;
mod updates;

pub use builds::TabValues;
pub use environment::{ServerEnvironment, ServerSetup};
pub use layer::{EnvironmentLayer, EnvironmentService, request_host};
pub use request::RequestEnvironment;
