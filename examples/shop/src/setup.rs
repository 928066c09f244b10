//! Where a browser gets its values.

use milieu::{IntoSource, Setup, json};
use milieu_sources::{Http, Inline, Sse, Unleash, WindowGlobal};

use crate::Shop;

/// For a shop on a static host: the page's inline block in production, `config.json` in
/// development, and above both any values that a script has put in `window.__env`.
pub fn client_setup() -> Setup {
    let setup = Setup::new()
        .configuration::<Shop>()
        .source(
            Inline::new()
                .or(Http::new("config.json"))
                .id("config")
                .required(),
        )
        // Most pages have no such global. The empty fallback keeps its absence out of the log.
        .source(WindowGlobal::new("__env").or(json!({})).id("window.__env"));
    with_live_flags(setup)
}

/// For a shop that a server renders. The server's public values need no source.
pub fn hydration_setup() -> Setup {
    with_live_flags(Setup::new().configuration::<Shop>())
}

/// Adds an event stream and Unleash as sources of flags. Each is skipped unless its URL is set.
fn with_live_flags(setup: Setup) -> Setup {
    let keys = Shop::keys();
    let unleash = Unleash::url_from(keys.unleash_url()).token_from(keys.unleash_token());
    setup
        .source(Sse::url_from(keys.flags_url()).at(keys.flags()))
        .source(unleash.app_name("shop").at(keys.flags()))
}

/// The checkout's own file, which is fetched only when someone goes there.
pub fn checkout_setup() -> Setup {
    Setup::new().source(Http::new("checkout.json").at("checkout").required())
}
