//! Typed configurations.

use common_fixtures::typed::{Config, ScopeConfig, scope_setup};
use milieu_yew::prelude::*;
use yew::prelude::*;

use crate::parts::Toggle;

pub fn fields() -> Html {
    html! {
        <EnvironmentGate fallback="Loading…">
            <Fields/>
            <Toggle name="Scope">
                <EnvironmentScope setup={|()| scope_setup()}><Owner/></EnvironmentScope>
            </Toggle>
        </EnvironmentGate>
    }
}

#[component]
pub fn Fields() -> Html {
    let url: String = use_config(Config::fields().api_url());
    let size: u32 = use_config(Config::fields().page_size());
    let theme = use_config(Config::fields().theme());
    let issuer: Option<String> = use_config(Config::fields().sign_in().issuer());
    html! { <p id="fields">{format!("{url} {size} {theme:?} {issuer:?}")}</p> }
}

#[component]
fn Owner() -> Html {
    let owner = use_config(ScopeConfig::fields().owner());
    html! { <p id="owner">{owner}</p> }
}
