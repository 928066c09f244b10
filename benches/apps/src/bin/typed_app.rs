//! The README's app, with the derive.

use leptos::prelude::*;
use milieu_leptos::prelude::*;

#[derive(Configuration, serde::Deserialize)]
#[allow(dead_code, reason = "the page reads it field by field")]
struct Config {
    shop_name: String,
    #[milieu(default = 12)]
    page_size: u32,
    #[milieu(default = false)]
    sale: bool,
}

fn main() {
    mount_to_body(|| {
        provide_environment(Config::setup()); // the page's inline block, else config.json
        view! { <EnvironmentGate fallback=|| "Loading…"><Shop/></EnvironmentGate> }
    });
}

#[component]
fn Shop() -> impl IntoView {
    let name = use_config(Config::fields().shop_name());
    let size = use_config(Config::fields().page_size());
    view! { <h1>{name}</h1> <p>{size}</p> <Feature flag=Config::fields().sale()>"Sale!"</Feature> }
}
