//! The products, a page at a time.

use leptos::prelude::*;
use milieu_leptos::Interpolation;
use milieu_leptos::prelude::*;

use super::search::Search;
use crate::config::Shop;
use crate::products::PRODUCTS;

#[component]
pub fn Catalog() -> impl IntoView {
    let variables = Interpolation::new(json!({ "count": PRODUCTS.len() })).use_environment(true);
    let greeting = use_env_value(Lookup::new(Shop::keys().greeting()).interpolate(variables));

    let page_size = use_env_value_or(Shop::keys().page_size(), 1);
    let pages = move || PRODUCTS.len().div_ceil(page_size.get());
    let chosen = RwSignal::new(1);
    // A larger page size can arrive at any time, and leave fewer pages.
    let page = move || chosen.get().min(pages());
    let is_last = move || page() == pages();
    let products = move || {
        let shown = PRODUCTS.chunks(page_size.get()).nth(page() - 1).unwrap_or_default();
        shown.iter().map(|&(name, price)| view! { <Product name price/> }).collect_view()
    };

    view! {
        <div class="intro">
            <p class="greeting">{greeting}</p>
            <Search/>
        </div>
        <ul class="products" aria-label="Products">{products}</ul>
        <div class="pager">
            <button disabled=move || page() == 1 on:click=move |_| chosen.set(page() - 1)>"Previous"</button>
            <span>"Page " {page} " of " {pages}</span>
            <button disabled=is_last on:click=move |_| chosen.set(page() + 1)>"Next"</button>
        </div>
    }
}

#[component]
fn Product(name: &'static str, price: u32) -> impl IntoView {
    const LEAVES: [&str; 3] = [
        "M50 52C38 40 40 20 50 8c10 12 12 32 0 44ZM47 53C32 52 23 40 22 27c14 2 24 12 25 26ZM53 53c15-1 24-13 25-26-14 2-24 12-25 26Z",
        "M48 53C42 38 43 20 47 7c5 14 6 31 4 46ZM45 53C37 44 33 32 33 19c8 10 13 21 15 34ZM52 53c1-14 6-27 14-37 1 14-3 27-10 37Z",
        "M49 53V30h2v23ZM50 33c-13-3-13-21 0-23 13 2 13 20 0 23ZM48 48c-12 6-25-6-18-16 11-3 19 5 18 16ZM52 48c12 6 25-6 18-16-11-3-19 5-18 16Z",
    ];
    let currency = use_env_value(Shop::keys().currency());
    view! {
        <li>
            <svg viewBox="0 0 100 84" aria-hidden="true">
                <path class="leaves" d=LEAVES[(name.len() + price as usize) % LEAVES.len()]/>
                <path class="pot" d="M36 52h28v6h-2l-3 19H41l-3-19h-2Z"/>
            </svg>
            <p><span>{name}</span> <b>{currency} {price}</b></p>
        </li>
    }
}
