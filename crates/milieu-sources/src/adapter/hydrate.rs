//! The browser's side of a page that a server has rendered.

use milieu::ssr::{environment_from_page, parse_inline_json};
use milieu::{Document, Environment, Error, Setup};

use super::start::start_root;
use crate::page::INLINE_BLOCK_ID;
use crate::platform;

#[derive(Debug, thiserror::Error)]
#[error(
    "the page has no values from the server, so it may not hydrate; \
     write the inline block in its <head>"
)]
struct NoServerValues;

/// Starts the browser's load above the values that the server has put in the page. If those are
/// missing or unreadable, that is logged, and the load goes on without them.
///
/// ```no_run
/// use milieu::Setup;
/// use milieu::ssr::{begin_hydration, finish_hydration};
/// use milieu_sources::adapter::{spawn_on_page, start_from_page};
/// # fn hydrate_the_app(_: &milieu::Environment) {}
///
/// let environment = start_from_page(Setup::new());
/// spawn_on_page(async move {
///     // The gate shows a failure, so the page hydrates either way.
///     _ = environment.ready().await;
///     begin_hydration(&environment);
///     hydrate_the_app(&environment);
///     finish_hydration(&environment);
/// });
/// ```
pub fn start_from_page(setup: Setup) -> Environment {
    let values = read_server_values();
    let (environment, setup) = environment_from_page(values.clone().unwrap_or_default(), setup);
    let environment = start_root(environment, setup);
    // Only now does the environment have a logger.
    if let Err(error) = values {
        environment.log(&error);
    }
    environment
}

fn read_server_values() -> Result<Document, Error> {
    match platform::element_text(INLINE_BLOCK_ID)? {
        Some(json) => parse_inline_json(&json),
        None => Err(Error::new(NoServerValues)),
    }
}

/// Runs a future on the page's event loop, also before the framework's executor is set up.
/// Outside a browser there is no page, so the future is dropped and that is logged.
pub fn spawn_on_page(future: impl Future<Output = ()> + 'static) {
    platform::spawn_on_page(future);
}
