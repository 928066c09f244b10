//! The browser's setups for the server-rendered fixtures, and the reads that their pages share.

use milieu::{FlagContext, Interpolation, IntoSource, Lookup, Path, Setup, Snapshot, json};
use milieu_sources::{Http, Ofrep, WindowGlobal};

pub fn setup() -> Setup {
    Setup::new()
        .defaults(json!({ "color": "green", "look": { "font": "serif" } }))
        .flag_context_with(|values| {
            FlagContext::user(values.get_or_log::<String>("user").unwrap_or_default())
        })
        .source(Http::new("/look.json").at("look").required())
        .source(WindowGlobal::new("early").or(json!({})))
        .source(Ofrep::url_from("ofrepUrl").at("flags"))
}

/// A scope whose required source takes time, so the server renders the scope's fallback.
pub fn slow_scope() -> Setup {
    Setup::new().source(Http::new("/scope.json").at("scope").required())
}

/// A scope whose source answers at once, so the server renders the children from the defaults.
pub fn quick_scope() -> Setup {
    Setup::new()
        .defaults(json!({ "quick": false }))
        .source(json!({ "quick": true }).required())
}

pub fn greeting() -> Lookup<String> {
    Lookup::new("greeting").interpolate(Interpolation::new(json!({})).use_environment(true))
}

/// Everything that a component can find out, for the tests to search for leaked secrets.
pub fn everything(snapshot: &Snapshot) -> String {
    let wrong_type = snapshot.get::<u8>("dbPassword");
    format!(
        "{} {:?} {:?} {wrong_type:?} {snapshot:?}",
        snapshot.get_all(),
        snapshot.explain(Path::root()),
        snapshot.sources()
    )
}

/// The values that must be the same wherever one request reads them.
pub fn stamp(snapshot: &Snapshot) -> String {
    ["tenant", "pair.a", "pair.b", "visitor"]
        .map(|path| snapshot.get_or_log::<String>(path).unwrap_or_default())
        .join(" ")
}
