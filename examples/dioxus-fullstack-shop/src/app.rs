//! The root. The pages are those of the client-rendered Dioxus example.

use dioxus::prelude::*;
use dioxus_storefront::Storefront;
use milieu_dioxus::prelude::*;
use shop::{Shop, hydration_setup};

#[component]
pub fn App() -> Element {
    provide_environment(hydration_setup);
    rsx! {
        EnvironmentGate { Head {} Storefront {} }
        EnvironmentInspector {}
    }
}

#[component]
fn Head() -> Element {
    let name = use_config(Shop::fields().shop_name());
    let color = use_config(Shop::fields().theme_color());
    rsx! {
        document::Title { "{name}" }
        // Dioxus never updates a `Meta`, so the storefront does.
        document::Meta { name: "theme-color", content: color.peek().clone() }
        document::Style { {include_str!("../../shop/style.css")} }
    }
}
