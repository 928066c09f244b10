//! The setups of the client-rendered fixtures.

use milieu::{IntoSource, Setup, Value, json};
use milieu_sources::{Credentials, Http, Ofrep, Sse, WebStorage, WindowGlobal};

use crate::bridge::{expose, failure, global};
use crate::live::note_impression;

pub fn required() -> Setup {
    Setup::new().source(Http::new("required.json").required())
}

pub fn order() -> Setup {
    required()
        .source(Http::new("lower.json"))
        .source(Http::new("upper.json"))
}

/// With `window.service` set, the flags come from the OFREP service at that URL.
pub fn flags() -> Setup {
    match global("service") {
        Some(url) => {
            Setup::new().source(Ofrep::new(url).on_impression(note_impression).at("flags"))
        }
        None => Setup::new().source(Http::new("flags.json").at("flags")),
    }
}

pub fn scope_parent() -> Setup {
    Setup::new().defaults(json!({ "owner": "parent", "common": "first" }))
}

/// With `window.churn` set, the scope also has live sources, which must end when it unmounts.
pub fn scope() -> Setup {
    let setup = Setup::new().source(Http::new("scope.json").retry(1).required());
    if global("churn").is_none() {
        return setup;
    }
    setup
        .source(Sse::new("events"))
        .source(WebStorage::local("scope"))
}

pub fn shared_scope() -> Setup {
    Setup::new().source(Http::new("shared.json").required())
}

pub fn thousand() -> Setup {
    let defaults: Value = (0..1000).map(|index| (format!("k{index}"), 0)).collect();
    Setup::new().defaults(defaults)
}

/// The live setup that `window.scenario` names, or else a setup with several kinds of source.
pub fn sources() -> Setup {
    if let Some(scenario) = global("scenario") {
        return crate::live::setup(&scenario);
    }
    let preferences = WebStorage::local("preferences");
    let profile = Http::url_from("profileUrl")
        .header("authorization", global("token").unwrap_or_default())
        .credentials(Credentials::Omit);
    let saver = preferences.clone();
    expose("save", move |values| failure(saver.save(values)));
    Setup::new()
        .defaults(json!({ "theme": "light" }))
        .source(Http::new("config.json?key=SECRET").required())
        .source(profile.id("profile").at("user"))
        .source(WindowGlobal::new("APP_CONFIG"))
        .source(preferences)
}
