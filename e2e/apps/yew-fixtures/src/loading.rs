//! Providers, gates and sources.

use common_fixtures::bridge::{all_sources, all_values, note};
use common_fixtures::setups;
use milieu_yew::prelude::*;
use yew::prelude::*;

use crate::parts::{Built, Shown, Toggle, mount};

pub fn order() -> Html {
    html! {
        <>
            <EnvironmentGate fallback="Loading…">
                <Built name="child"/>
                <Shown id="winner" path="winner"/>
                <Shown id="extra" path="extra"/>
            </EnvironmentGate>
            <Toggle name="Late gate">
                <EnvironmentGate fallback={html! { <Built name="late fallback"/> }}>
                    <Built name="late child"/>
                </EnvironmentGate>
            </Toggle>
        </>
    }
}

pub fn unmount() -> Html {
    html! {
        <Toggle name="Provider">
            <EnvironmentProvider setup={|()| setups::required()} fallback="Loading…">
                <Built name="child"/>
            </EnvironmentProvider>
        </Toggle>
    }
}

/// Shows all values, and each source's state and error.
#[component]
pub fn Sources() -> Html {
    let values = use_env_select(all_values);
    let sources = use_env_select(all_sources);
    html! { <><pre id="all">{values}</pre><pre id="sources">{sources}</pre></> }
}

#[derive(Configuration, milieu_yew::serde::Deserialize)]
#[serde(crate = "milieu_yew::serde")]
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
        mount(html! {
            <EnvironmentProvider {environment} fallback={html! { <Built name="fallback"/> }}>
                <Built name="child"/>
                <Shown id="dsn" path="dsn"/>
            </EnvironmentProvider>
        });
    });
}
