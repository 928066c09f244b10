//! Providers, gates and sources.

use common_fixtures::bridge::{all_sources, all_values, note};
use common_fixtures::setups;
use leptos::prelude::*;
use milieu_leptos::prelude::*;

use crate::parts::{Built, Shown, Toggle, provide};

pub fn order() -> AnyView {
    provide(setups::order());
    view! {
        <EnvironmentGate fallback=|| "Loading…">
            <Built name="child"/>
            <Shown id="winner" path="winner"/>
            <Shown id="extra" path="extra"/>
        </EnvironmentGate>
        <Toggle name="Late gate">
            <EnvironmentGate fallback=|| view! { <Built name="late fallback"/> }>
                <Built name="late child"/>
            </EnvironmentGate>
        </Toggle>
    }
    .into_any()
}

pub fn unmount() -> AnyView {
    view! {
        <Toggle name="Provider">
            <EnvironmentProvider setup=setups::required() fallback=|| "Loading…">
                <Built name="child"/>
            </EnvironmentProvider>
        </Toggle>
    }
    .into_any()
}

/// Shows all values, and each source's state and error.
pub fn sources() -> AnyView {
    provide(setups::sources());
    view! {
        <pre id="all">{use_env_select(all_values)}</pre>
        <pre id="sources">{use_env_select(all_sources)}</pre>
    }
    .into_any()
}

#[derive(Configuration, milieu_leptos::serde::Deserialize)]
#[serde(crate = "milieu_leptos::serde")]
struct Reporting {
    dsn: String,
}

/// Reads a value before the app is mounted, and then hands the environment to a provider.
pub fn awaited() {
    let environment = start_environment(setups::required().configuration::<Reporting>());
    wasm_bindgen_futures::spawn_local(async move {
        let outcome = environment.ready().await;
        match outcome.and_then(|()| environment.require(Reporting::keys())) {
            Ok(reporting) => note(&format!("reporting to {}", reporting.dsn)),
            Err(_) => note("no reporting"),
        }
        mount_to_body(move || {
            let fallback = || view! { <Built name="fallback"/> };
            view! {
                <EnvironmentProvider setup=environment fallback>
                    <Built name="child"/>
                    <Shown id="dsn" path="dsn"/>
                </EnvironmentProvider>
            }
        });
    });
}
