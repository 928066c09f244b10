//! The server's side: one load for the process, and environments of its own for each request.
//!
//! | file | job |
//! |---|---|
//! | `options`, `public_values` | what the app declares |
//! | `selection`, `page` | cutting values down to the public ones; the forms in which those go out |
//! | `targeting` | tenants and rules, which give visitors different values |
//! | `own_values` | the answers of a request's own sources |
//! | `publisher` | the values of one request, from all of the above |
//! | `start`, `server_check`, `unknown_keys` | the checks at the start, in CI and at each change |
//! | `history`, `health` | telling the operator what has changed, and what is not in force |

mod health;
mod history;
mod options;
mod own_values;
mod page;
mod public_values;
mod publisher;
mod selection;
mod server_check;
mod start;
mod targeting;
mod unknown_keys;

pub use options::ServerOptions;
pub use own_values::OwnValues;
pub use public_values::PublicValues;
pub use publisher::{Publisher, RequestValues, environment_without_request};
pub use targeting::Visitor;
