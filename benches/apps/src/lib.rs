//! The minimal Leptos app on Milieu, for measuring bundle sizes.
//!
//! Each binary is this app with one more feature, or the same page configured in another way.

pub mod real;

use leptos::prelude::*;
use milieu_leptos::prelude::*;

/// Reads the inline block, or else `config.json`.
pub fn setup() -> Setup {
    Setup::new().source(Inline::new().or(Http::new("config.json")).required())
}

/// Mounts a provider, a gate, a text, a number and a flag. `more` runs behind the gate.
pub fn mount(setup: Setup, more: fn()) {
    let page = move || {
        more();
        view! {
            <h1>{use_env_value::<String>("shopName")}</h1>
            <p>{use_env_value::<u32>("pageSize")}</p>
            <Feature flag="flags.labs">"Labs"</Feature>
        }
    };
    mount_to_body(move || {
        provide_environment(setup);
        view! { <EnvironmentGate fallback=|| "Loading…">{page()}</EnvironmentGate> }
    });
}

/// Reads a value as one more type.
pub fn read<T: serde::de::DeserializeOwned + PartialEq + Send + Sync + 'static>() {
    let value = use_env_value::<T>("other");
    value.with_untracked(|value| _ = std::hint::black_box(value));
}
