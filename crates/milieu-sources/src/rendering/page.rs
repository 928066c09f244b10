//! The browser's side.

use milieu::__private::{snapshot_from, with_snapshot};
use milieu::{Environment, Error, Setup};

use crate::page::INLINE_ID;
use crate::platform;
use crate::start::start_root;

/// Starts the browser's load above the values that the server has put in the page.
pub fn start_from_page(setup: Setup) -> Environment {
    let values = platform::element_text(INLINE_ID).and_then(|text| {
        let fix = "the page has no values from the server, so it may not hydrate; write the inline block in its <head>";
        snapshot_from(&text.ok_or_else(|| Error::new(fix))?)
    });
    let (environment, setup) = with_snapshot(values.clone().unwrap_or_default(), setup);
    let environment = start_root(environment, setup);
    values.err().inspect(|error| environment.log(error));
    environment
}
