//! Where a browser gets its values.

use milieu::{Configuration, IntoSource, Setup, json};
use milieu_sources::{ConfigurationExt, Http, Sse, Unleash, WindowGlobal};

use crate::{CheckoutConfig, Shop};

/// For a shop that the browser renders: the page's inline block in production, `config.json` in
/// development. A back end's stream replaces those, and above all lie any values that a script has
/// put in `window.__env`.
pub fn client_setup() -> Setup {
    // Most pages have no such global. The empty fallback keeps its absence out of the log.
    let global = WindowGlobal::new("__env").or(json!({})).id("window.__env");
    let stream = Sse::url_from(Shop::fields().stream_url());
    with_live_flags(Shop::setup().source(stream).source(global))
}

/// For a shop that a server renders. The server's public values need no source.
pub fn hydration_setup() -> Setup {
    with_live_flags(Setup::new().configuration::<Shop>())
}

/// Adds an event stream and Unleash as sources of flags. Each is skipped unless its URL is set.
fn with_live_flags(setup: Setup) -> Setup {
    let fields = Shop::fields();
    let unleash = Unleash::url_from(fields.unleash_url()).token_from(fields.unleash_token());
    setup
        .source(Sse::url_from(fields.flags_url()).at(fields.flags()))
        .source(unleash.app_name("shop").at(fields.flags()))
}

/// The checkout's own file, which is fetched only when someone goes there.
pub fn checkout_setup() -> Setup {
    let file = Http::new("checkout.json").at(CheckoutConfig::fields());
    Setup::new()
        .configuration::<CheckoutConfig>()
        .source(file.required())
}
