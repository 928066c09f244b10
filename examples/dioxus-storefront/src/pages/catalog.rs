//! The products, a page at a time.

use dioxus::prelude::*;
use milieu_dioxus::Interpolation;
use milieu_dioxus::prelude::*;
use shop::{POT, PRODUCTS, Shop, leaves, page_of_products};

use super::search::Search;

#[component]
pub fn Catalog() -> Element {
    let variables = Interpolation::new(json!({ "count": PRODUCTS.len() })).use_environment(true);
    let greeting = use_env_value(Lookup::new(Shop::fields().greeting()).interpolate(variables));

    let page_size = use_config(Shop::fields().page_size());
    let order = use_config(Shop::fields().order());
    let mut chosen = use_signal(|| 1);
    let pages = PRODUCTS.len().div_ceil(page_size());
    // A larger page size can arrive at any time, and leave fewer pages.
    let page = pages.min(chosen());

    rsx! {
        div { class: "intro",
            p { class: "greeting", {greeting()} }
            Search {}
        }
        ul { class: "products", aria_label: "Products",
            for (name, price) in page_of_products(order(), page_size(), page) {
                Product { key: "{name}", name, price }
            }
        }
        div { class: "pager",
            button { disabled: page == 1, onclick: move |_| chosen.set(page - 1), "Previous" }
            span { "Page {page} of {pages}" }
            button { disabled: page == pages, onclick: move |_| chosen.set(page + 1), "Next" }
        }
    }
}

#[component]
fn Product(name: &'static str, price: u32) -> Element {
    let currency = use_config(Shop::fields().currency());
    rsx! {
        li {
            svg { view_box: "0 0 100 84", "aria-hidden": "true",
                path { class: "leaves", d: leaves(name, price) }
                path { class: "pot", d: POT }
            }
            p { span { {name} } b { "{currency}{price}" } }
        }
    }
}
