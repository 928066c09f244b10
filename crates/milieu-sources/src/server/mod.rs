//! The server's side of server rendering, for any framework: loading the server's sources, and
//! handing each request its values.

mod builds;
mod choice;
mod environment;
mod layer;
mod request;
mod session;
mod setup;
mod updates;

pub use builds::TabValues;
pub use choice::request_host;
pub use environment::ServerEnvironment;
pub use layer::{EnvironmentLayer, EnvironmentService};
pub use request::RequestEnvironment;
pub use setup::ServerSetup;
