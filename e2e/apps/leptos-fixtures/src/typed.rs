//! A typed map, whose values come from the command line by each of its outputs.

use std::collections::BTreeMap;

use leptos::prelude::*;
use milieu_leptos::prelude::*;

use crate::parts::provide;

#[derive(Configuration, milieu_leptos::serde::Deserialize)]
#[serde(crate = "milieu_leptos::serde")]
struct Till {
    #[serde(default = "default_rates")]
    rates: BTreeMap<String, u32>,
}

fn default_rates() -> BTreeMap<String, u32> {
    BTreeMap::from([("CHF".into(), 100), ("EUR".into(), 90)])
}

/// Shows the map's entries.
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
