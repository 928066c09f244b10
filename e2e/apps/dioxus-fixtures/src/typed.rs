//! Typed configurations.

use common_fixtures::typed::{Config, ScopeConfig, scope_setup};
use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

use crate::parts::Toggle;

pub fn fields() -> Element {
    rsx! {
        EnvironmentGate { fallback: rsx! { "Loading…" },
            Fields {}
            Toggle { name: "Scope",
                EnvironmentScope { setup: scope_setup, Owner {} }
            }
        }
    }
}

#[component]
pub fn Fields() -> Element {
    let url: Memo<String> = use_config(Config::fields().api_url());
    let size: Memo<u32> = use_config(Config::fields().page_size());
    let theme = use_config(Config::fields().theme());
    let issuer: Memo<Option<String>> = use_config(Config::fields().sign_in().issuer());
    rsx! { p { id: "fields", "{url} {size} {theme:?} {issuer:?}" } }
}

#[component]
fn Owner() -> Element {
    let owner = use_config(ScopeConfig::fields().owner());
    rsx! { p { id: "owner", "{owner}" } }
}
