//! The shop's first page as it would be written with constants.

use leptos::prelude::*;
use leptos_meta::{Meta, Title};
use leptos_router::components::{A, Route, Router, Routes};
use leptos_router::path;
use shop::{POT, PRODUCTS, leaves};

const NAME: &str = "Fern";
const COLOR: &str = "#2f6b4f";
const PAGE_SIZE: usize = 6;

pub fn shop() -> AnyView {
    view! {
        <Title text=NAME/>
        <Meta name="theme-color" content=COLOR/>
        <Router>
            <div class="shop" style=("--accent", COLOR)>
                <header>
                    <div>
                        <svg class="logo" viewBox="0 0 32 32" role="img" aria-label="Old logo">
                            <circle cx="16" cy="16" r="12"/>
                        </svg>
                        <h1>{NAME}</h1>
                        <nav aria-label="Main">
                            <A href="/" exact=true>"Plants"</A>
                            <A href="/checkout">"Checkout"</A>
                        </nav>
                    </div>
                </header>
                <main>
                    <Routes fallback=Catalog>
                        <Route path=path!("/") view=Catalog/>
                        <Route path=path!("/checkout") view=|| ()/>
                        <Route path=path!("/labs") view=|| ()/>
                    </Routes>
                </main>
            </div>
        </Router>
    }
    .into_any()
}

#[component]
fn Catalog() -> impl IntoView {
    let page = RwSignal::new(1);
    let answer = RwSignal::new(String::new());
    let pages = PRODUCTS.len().div_ceil(PAGE_SIZE);
    let products = move || {
        let shown = PRODUCTS
            .chunks(PAGE_SIZE)
            .nth(page.get() - 1)
            .unwrap_or_default();
        shown
            .iter()
            .map(|&(name, price)| product(name, price))
            .collect_view()
    };
    view! {
        <div class="intro">
            <p class="greeting">{format!("Welcome! We have {} plants for you.", PRODUCTS.len())}</p>
            <div class="search">
                <input
                    type="search"
                    aria-label="Search plants"
                    placeholder="Search plants"
                    on:input:target=move |event| answer.set(event.target().value())
                />
                <output aria-label="Search results">{answer}</output>
            </div>
        </div>
        <ul class="products" aria-label="Products">{products}</ul>
        <div class="pager">
            <button disabled=move || page.get() == 1 on:click=move |_| *page.write() -= 1>
                "Previous"
            </button>
            <span>"Page " {page} " of " {pages}</span>
            <button disabled=move || page.get() == pages on:click=move |_| *page.write() += 1>
                "Next"
            </button>
        </div>
    }
}

fn product(name: &'static str, price: u32) -> impl IntoView {
    let picture = view! { <path class="leaves" d=leaves(name, price)/><path class="pot" d=POT/> };
    view! {
        <li>
            <svg viewBox="0 0 100 84" aria-hidden="true">{picture}</svg>
            <p><span>{name}</span> <b>"€" {price}</b></p>
        </li>
    }
}
