//! Setups with one live or cached source each, at the URL in `window.target`.

use std::time::Duration;

use milieu::{
    Configuration, Document, Environment, Flag, FlagContext, IntoSource, Path, Setup, Value, json,
};
use milieu_sources::{Cache, Http, Ofrep, QueryString, Sse, Unleash, WebSocket};
use serde::Deserialize;
use wasm_bindgen_futures::future_to_promise;

use crate::bridge::{expose, failure, global, note};

#[derive(Configuration, Deserialize)]
#[serde(default)]
#[milieu(at = "flags")]
struct Flags {
    kill: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Self { kill: true }
    }
}

pub fn setup(scenario: &str) -> Setup {
    let (url, token) = (
        global("target").unwrap_or_default(),
        global("token").unwrap_or_default(),
    );
    let (second, cache) = (
        Duration::from_secs(1),
        Cache::local("cache").max_age(Duration::from_secs(3600)),
    );
    let is_service = scenario.starts_with("ofrep") || scenario.starts_with("unleash");
    let unleash = || {
        Unleash::new(&url)
            .token(&token)
            .app_name("fixture")
            .poll(second)
            .report_usage(2 * second)
    };
    let ofrep = || Ofrep::new(&url).header("x-api-key", &token);
    let source = match scenario {
        "sse" => Sse::new(&url).into_source(),
        "socket" => WebSocket::new(&url).into_source(),
        "socket of patches" => WebSocket::new(&url).patches().into_source(),
        "poll" => Http::new(&url).poll(30 * second).into_source(),
        "several" => Http::all(["a.json", "b.json"]).into_source(),
        "chosen" => {
            Http::url_with(async |_| Ok(format!("{}.json", global("stage").unwrap_or_default())))
                .into_source()
        }
        "query" => QueryString::allowing(["theme", "flags.labs"]).into_source(),
        "cache" => cache.around(Http::new(&url)).required(),
        "cache at once" => cache.at_once().around(Http::new(&url)).required(),
        "unleash" => cache.at_once().around(unleash()),
        "ofrep" => cache.at_once().around(ofrep()),
        "ofrep on a timer" => ofrep().poll(second).into_source(),
        _ => json!({}).into_source(),
    };
    let setup = Setup::new().flag_context(FlagContext::user(global("user").unwrap_or_default()));
    match is_service {
        true => setup
            .configuration::<Flags>()
            .source(json!({ "flags": { "file": true } }))
            .source(source.id("live").at("flags")),
        false => setup.source(source.id("live")),
    }
}

pub(crate) fn connect(environment: &Environment) {
    let handle = environment.clone();
    expose("setUser", move |id| {
        let refetch = handle.set_flag_context(FlagContext::user(id.as_str().unwrap_or_default()));
        future_to_promise(async { Ok(failure(refetch.await)) }).into()
    });
    let handle = environment.clone();
    expose("inspect", move |path| {
        let path = path.as_str().unwrap_or_default().to_owned();
        let report = json!({
            "flag": format!("{:?}", handle.flag(path.clone())),
            "isBlue": handle.flag(Flag::variant(path.clone(), "blue")).is_on(),
            "value": handle.get::<Value>(path).ok(),
            "typed": handle.get(Flags::keys().kill()).ok(),
            "whole": handle.get(Flags::keys()).ok().flatten().map(|flags| flags.kill),
            "isReady": handle.status().is_ready(),
            "explanations": handle.explain(Path::root()).map(|all| format!("{all:?}")).ok(),
        });
        Document::from(report).to_json().into()
    });
    if global("scenario").is_some() {
        let handle = environment.clone();
        let watcher = environment.watch(
            |snapshot| {
                note("read");
                snapshot.get_all()
            },
            |_| {},
        );
        expose("reloadAll", move |_| {
            let _kept = &watcher;
            handle.loader().reload_all();
            failure(Ok(()))
        });
    }
}
