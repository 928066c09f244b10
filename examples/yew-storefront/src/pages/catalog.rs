//! The products, a page at a time.

use milieu_yew::Interpolation;
use milieu_yew::prelude::*;
use shop::{POT, PRODUCTS, Shop, leaves, page_of_products};
use yew::prelude::*;

use super::search::Search;

#[component]
pub fn Catalog() -> Html {
    let variables = Interpolation::new(json!({ "count": PRODUCTS.len() })).use_environment(true);
    let greeting = use_env_value(Lookup::new(Shop::fields().greeting()).interpolate(variables));

    let page_size = use_config(Shop::fields().page_size());
    let order = use_config(Shop::fields().order());
    let chosen = use_state(|| 1);
    let pages = PRODUCTS.len().div_ceil(page_size);
    // A larger page size can arrive at any time, and leave fewer pages.
    let page = pages.min(*chosen);
    let products: Html = page_of_products(order, page_size, page)
        .into_iter()
        .map(|(name, price)| html! { <Product {name} {price}/> })
        .collect();
    let go_to = |page: usize| {
        let chosen = chosen.setter();
        move |_| chosen.set(page)
    };

    html! {
        <>
            <div class="intro">
                <p class="greeting">{greeting}</p>
                <Search/>
            </div>
            <ul class="products" aria-label="Products">{products}</ul>
            <div class="pager">
                <button disabled={page == 1} onclick={go_to(page - 1)}>{"Previous"}</button>
                <span>{format!("Page {page} of {pages}")}</span>
                <button disabled={page == pages} onclick={go_to(page + 1)}>{"Next"}</button>
            </div>
        </>
    }
}

#[derive(PartialEq, Properties)]
struct ProductProps {
    name: &'static str,
    price: u32,
}

#[component]
fn Product(&ProductProps { name, price }: &ProductProps) -> Html {
    let currency = use_config(Shop::fields().currency());
    html! {
        <li>
            <svg viewBox="0 0 100 84" aria-hidden="true">
                <path class="leaves" d={leaves(name, price)}/>
                <path class="pot" d={POT}/>
            </svg>
            <p><span>{name}</span><b>{format!("{currency}{price}")}</b></p>
        </li>
    }
}
