//! Providers, gates and sources.

use leptos::prelude::*;
use milieu_leptos::Credentials;
use milieu_leptos::prelude::*;

use crate::bridge::{Built, Shown, Toggle, expose, global, note, provide};

pub fn order() -> AnyView {
    provide(
        Setup::new()
            .source(Http::new("required.json").required())
            .source(Http::new("lower.json"))
            .source(Http::new("upper.json")),
    );
    view! {
        <EnvironmentGate fallback=|| "Loading…">
            <Built name="child"/>
            <Shown id="winner" path="winner"/>
            <Shown id="extra" path="extra"/>
        </EnvironmentGate>
        <Toggle name="Late gate">
            <EnvironmentGate fallback=|| view! { <Built name="late fallback"/> }><Built name="late child"/></EnvironmentGate>
        </Toggle>
    }
    .into_any()
}

pub fn unmount() -> AnyView {
    let setup = || Setup::new().source(Http::new("required.json").required());
    view! {
        <Toggle name="Provider">
            <EnvironmentProvider setup=setup() fallback=|| "Loading…"><Built name="child"/></EnvironmentProvider>
        </Toggle>
    }
    .into_any()
}

/// Shows all values, and each source's state and error.
pub fn sources() -> AnyView {
    let preferences = WebStorage::local("preferences");
    let profile =
        Http::url_from("profileUrl").header("authorization", global("token").unwrap_or_default());
    provide(
        Setup::new()
            .defaults(json!({ "theme": "light" }))
            .source(Http::new("config.json?key=SECRET").required())
            .source(profile.credentials(Credentials::Omit).id("profile").at("user"))
            .source(WindowGlobal::new("APP_CONFIG"))
            .source(preferences.clone()),
    );
    expose("save", move |values| preferences.save(values));
    let sources = use_env_select(|snapshot| {
        let line = |source: &milieu_leptos::SourceStatus| {
            format!(
                "{} {} {}\n",
                source.id(),
                source.state(),
                source.error().map(ToString::to_string).unwrap_or_default()
            )
        };
        snapshot.sources().iter().map(line).collect::<String>()
    });
    view! { <pre id="all">{use_env_select(|snapshot| snapshot.to_document().to_json())}</pre> <pre id="sources">{sources}</pre> }.into_any()
}

#[derive(Configuration, milieu_leptos::serde::Deserialize)]
#[serde(crate = "milieu_leptos::serde")]
struct Reporting {
    dsn: String,
}

pub fn awaited() {
    let environment = start_environment(
        Setup::new().configuration::<Reporting>().source(Http::new("required.json").required()),
    );
    wasm_bindgen_futures::spawn_local(async move {
        let reporting =
            environment.ready().await.and_then(|()| environment.require(Reporting::keys()));
        note(&reporting.map_or_else(
            |_| "no reporting".into(),
            |reporting| format!("reporting to {}", reporting.dsn),
        ));
        mount_to_body(move || {
            view! {
                <EnvironmentProvider setup=environment fallback=|| view! { <Built name="fallback"/> }>
                    <Built name="child"/>
                    <Shown id="dsn" path="dsn"/>
                </EnvironmentProvider>
            }
        });
    });
}
