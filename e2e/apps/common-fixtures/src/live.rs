//! Setups with one live or cached source each, at the URL in `window.target`.

use std::time::Duration;

use milieu::{
    Configuration, Document, Environment, Flag, FlagContext, IntoSource, Path, Setup, Snapshot,
    Value, json,
};
use milieu_sources::{Cache, Http, Impression, Ofrep, QueryString, Sse, Unleash, WebSocket};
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

/// The setup that `scenario` names. Its source has the id `live`.
pub fn setup(scenario: &str) -> Setup {
    let url = global("target").unwrap_or_default();
    let token = global("token").unwrap_or_default();
    let second = Duration::from_secs(1);
    let cache = Cache::local("cache").max_age(Duration::from_secs(3600));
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
        "sse kept open" => Sse::new(&url).keep_open_while_hidden().into_source(),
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
        "private cache" => cache.around(Http::new(&url)).private().required(),
        "cache of a private source" => cache.around(Http::new(&url).private()).required(),
        "unleash behind a gateway" => unleash()
            .url_as_given()
            .post_context()
            .on_impression(note_impression)
            .into_source(),
        "unleash" => cache.at_once().around(unleash()),
        "ofrep" => cache.at_once().around(ofrep()),
        "ofrep on a timer" => ofrep().poll(second).into_source(),
        _ => json!({}).into_source(),
    };

    let user = global("user").unwrap_or_default();
    let setup = Setup::new().flag_context(FlagContext::user(user));
    let is_flag_service = scenario.starts_with("ofrep") || scenario.starts_with("unleash");
    if is_flag_service {
        setup
            .configuration::<Flags>()
            .source(json!({ "flags": { "file": true } }))
            .source(source.id("live").at("flags"))
    } else {
        setup.source(source.id("live"))
    }
}

/// Notes an impression as `seen FLAG VARIANT USER`, with a dash for what it lacks.
pub(crate) fn note_impression(impression: &Impression<'_>) {
    let variant = impression.variant.unwrap_or("-");
    let user = impression.context.user_id().unwrap_or("-");
    note(&format!("seen {} {variant} {user}", impression.flag));
}

/// Gives the test the functions that drive the live scenarios.
pub(crate) fn connect(environment: &Environment) {
    expose_set_user(environment.clone());
    expose_inspect(environment.clone());
    if global("scenario").is_some() {
        expose_reload_all(environment.clone());
    }
}

/// `window.setUser(id)` changes the flag context, and resolves once the flags have been refetched.
fn expose_set_user(environment: Environment) {
    expose("setUser", move |id| {
        let context = FlagContext::user(id.as_str().unwrap_or_default());
        let refetch = environment.set_flag_context(context);
        future_to_promise(async { Ok(failure(refetch.await)) }).into()
    });
}

/// `window.inspect(path)` reads a flag in every way, and returns the results as JSON.
fn expose_inspect(environment: Environment) {
    expose("inspect", move |path| {
        let path = path.as_str().unwrap_or_default().to_owned();
        let report = json!({
            "flag": format!("{:?}", environment.flag(path.clone())),
            "isBlue": environment.flag(Flag::variant(path.clone(), "blue")).is_on(),
            "value": environment.get::<Value>(path).ok(),
            "typed": environment.get(Flags::keys().kill()).ok(),
            "whole": environment.get(Flags::keys()).ok().flatten().map(|flags| flags.kill),
            "isReady": environment.status().is_ready(),
            "explanations": environment.explain(Path::root()).map(|all| format!("{all:?}")).ok(),
        });
        Document::from(report).to_json().into()
    });
}

/// `window.reloadAll()` reloads every source. A watcher notes each time that it reads the values.
fn expose_reload_all(environment: Environment) {
    let read = |snapshot: &Snapshot| {
        note("read");
        snapshot.get_all()
    };
    let watcher = environment.watch(read, |_| {});
    expose("reloadAll", move |_| {
        // Captured, so that the watcher lives as long as the exposed function.
        let _watcher = &watcher;
        environment.loader().reload_all();
        failure(Ok(()))
    });
}
