//! Typed configurations.

use std::collections::BTreeMap;

use common_fixtures::typed::{Config, ScopeConfig, scope_setup, setup};
use leptos::prelude::*;
use milieu_leptos::prelude::*;

use crate::parts::{Toggle, provide};

#[derive(Configuration, milieu_leptos::serde::Deserialize)]
#[serde(crate = "milieu_leptos::serde")]
struct Till {
    #[serde(default = "default_rates")]
    rates: BTreeMap<String, u32>,
}

fn default_rates() -> BTreeMap<String, u32> {
    BTreeMap::from([("CHF".into(), 100), ("EUR".into(), 90)])
}

/// Shows the entries of a map, whose values come from the command line by each of its outputs.
pub fn rates() -> AnyView {
    let source = Inline::new()
        .or(WindowGlobal::new("__env"))
        .or(Http::new("config.json"));
    provide(
        Setup::new()
            .configuration::<Till>()
            .source(source.required()),
    );
    let rates = use_env_value(Till::keys().rates());
    let text = move || format!("{:?}", rates.get().unwrap_or_default());
    view! {
        <EnvironmentGate>
            <p id="rates">{text}</p>
        </EnvironmentGate>
    }
    .into_any()
}

pub fn fields() -> AnyView {
    provide(setup());
    view! {
        <EnvironmentGate fallback=|| "Loading…">
            <Fields/>
            <Toggle name="Scope">
                <EnvironmentScope setup=scope_setup()>
                    <p id="owner">{use_config(ScopeConfig::fields().owner())}</p>
                </EnvironmentScope>
            </Toggle>
        </EnvironmentGate>
    }
    .into_any()
}

/// Makes the mistake of reading outside the gate.
pub fn outside() -> AnyView {
    provide(setup());
    view! { <Fields/> }.into_any()
}

#[component]
fn Fields() -> impl IntoView {
    let url: Signal<String> = use_config(Config::fields().api_url());
    let size: Signal<u32> = use_config(Config::fields().page_size());
    let theme = use_config(Config::fields().theme());
    let issuer: Signal<Option<String>> = use_config(Config::fields().sign_in().issuer());
    let text = move || {
        format!(
            "{} {} {:?} {:?}",
            url.get(),
            size.get(),
            theme.get(),
            issuer.get()
        )
    };
    view! { <p id="fields">{text}</p> }
}
