//! Loading: the setup, the loader that runs it, and the ways to follow and steer it.
//!
//! | file | job |
//! |---|---|
//! | `setup` | what an app declares |
//! | `begin` | turns a setup into layers and a loader |
//! | `loader` | the future that runs the sources, and obeys commands |
//! | `running_source`, `sink` | one source's run; the way of its values into the store |
//! | `gate`, `initializers` | decides when the load is ready; runs the app's last steps |
//! | `handle`, `event` | steering a load; what hooks are told |

mod begin;
mod event;
mod gate;
mod handle;
mod initializers;
mod loader;
mod running_source;
mod setup;
mod sink;

pub use event::LoadEvent;
pub use handle::LoaderHandle;
pub use loader::Loader;
pub use setup::Setup;
