//! The browser's setups of the server-rendered fixtures, and what their pages read.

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

/// The server renders its fallback.
pub fn slow_scope() -> Setup {
    Setup::new().source(Http::new("/scope.json").at("scope").required())
}

/// The server renders its children, from the defaults.
pub fn quick_scope() -> Setup {
    Setup::new()
        .defaults(json!({ "quick": false }))
        .source(json!({ "quick": true }).required())
}

pub fn greeting() -> Lookup<String> {
    Lookup::new("greeting").interpolate(Interpolation::new(json!({})).use_environment(true))
}

/// All that a component can find out.
pub fn everything(snapshot: &Snapshot) -> String {
    let wrong_type = snapshot.get::<u8>("dbPassword");
    format!(
        "{} {:?} {:?} {wrong_type:?} {snapshot:?}",
        snapshot.get_all(),
        snapshot.explain(Path::root()),
        snapshot.sources()
    )
}

/// What must agree within one request.
pub fn stamp(snapshot: &Snapshot) -> String {
    ["tenant", "pair.a", "pair.b", "visitor"]
        .map(|path| snapshot.get_or_log::<String>(path).unwrap_or_default())
        .join(" ")
}
