//! The products, a page at a time.

use leptos::prelude::*;
use milieu_leptos::Interpolation;
use milieu_leptos::prelude::*;
use shop::{POT, PRODUCTS, Shop, leaves, page_of_products};

use super::search::Search;

#[component]
pub fn Catalog() -> impl IntoView {
    let variables = Interpolation::new(json!({ "count": PRODUCTS.len() })).use_environment(true);
    let greeting = use_env_value(Lookup::new(Shop::fields().greeting()).interpolate(variables));

    let page_size = use_config(Shop::fields().page_size());
    let order = use_config(Shop::fields().order());
    let pages = move || PRODUCTS.len().div_ceil(page_size.get());
    let chosen = RwSignal::new(1);
    // A larger page size can arrive at any time, and leave fewer pages.
    let page = move || chosen.get().min(pages());
    let is_first = move || page() == 1;
    let is_last = move || page() == pages();
    let products = move || {
        page_of_products(order.get(), page_size.get(), page())
            .into_iter()
            .map(|(name, price)| view! { <Product name price/> })
            .collect_view()
    };

    view! {
        <div class="intro">
            <p class="greeting">{greeting}</p>
            <Search/>
        </div>
        <ul class="products" aria-label="Products">{products}</ul>
        <div class="pager">
            <button disabled=is_first on:click=move |_| chosen.set(page() - 1)>"Previous"</button>
            <span>"Page " {page} " of " {pages}</span>
            <button disabled=is_last on:click=move |_| chosen.set(page() + 1)>"Next"</button>
        </div>
    }
}

#[component]
fn Product(name: &'static str, price: u32) -> impl IntoView {
    let currency = use_config(Shop::fields().currency());
    view! {
        <li>
            <svg viewBox="0 0 100 84" aria-hidden="true">
                <path class="leaves" d=leaves(name, price)/>
                <path class="pot" d=POT/>
            </svg>
            <p><span>{name}</span> <b>{currency} {price}</b></p>
        </li>
    }
}
