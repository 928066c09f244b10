//! Providers, gates and sources.

use common_fixtures::bridge::{all_sources, all_values, note};
use common_fixtures::setups;
use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

use crate::parts::{Built, Shown, Toggle};

pub fn order() -> Element {
    rsx! {
        EnvironmentGate { fallback: rsx! { "Loading…" },
            Built { name: "child" }
            Shown { id: "winner", path: "winner" }
            Shown { id: "extra", path: "extra" }
        }
        Toggle { name: "Late gate",
            EnvironmentGate { fallback: rsx! { Built { name: "late fallback" } },
                Built { name: "late child" }
            }
        }
    }
}

pub fn unmount() -> Element {
    rsx! {
        Toggle { name: "Provider",
            EnvironmentProvider { setup: setups::required, fallback: rsx! { "Loading…" },
                Built { name: "child" }
            }
        }
    }
}

/// Shows all values, and each source's state and error.
#[component]
pub fn Sources() -> Element {
    let values = use_env_select(all_values);
    let sources = use_env_select(all_sources);
    rsx! {
        pre { id: "all", "{values}" }
        pre { id: "sources", "{sources}" }
    }
}

#[derive(Configuration, milieu_dioxus::serde::Deserialize)]
#[serde(crate = "milieu_dioxus::serde")]
struct Reporting {
    dsn: String,
}

/// Reads a value before the app is mounted, and then hands the environment to a provider.
pub fn launch_after_the_load() {
    let environment = start_environment(setups::required().configuration::<Reporting>());
    wasm_bindgen_futures::spawn_local(async move {
        let outcome = environment.ready().await;
        match outcome.and_then(|()| environment.require(Reporting::keys())) {
            Ok(reporting) => note(&format!("reporting to {}", reporting.dsn)),
            Err(_) => note("no reporting"),
        }
        let dom = VirtualDom::new_with_props(Awaited, AwaitedProps { environment });
        dioxus::web::launch::launch_virtual_dom(dom, dioxus::web::Config::new());
    });
}

#[component]
fn Awaited(environment: Environment) -> Element {
    rsx! {
        EnvironmentProvider {
            setup: move || environment.clone(),
            fallback: rsx! { Built { name: "fallback" } },
            Built { name: "child" }
            Shown { id: "dsn", path: "dsn" }
        }
    }
}
