//! The *real app*: a router, a resource, `gloo-net` with JSON, and five settings.
//!
//! It already has much of what a way to configure it needs, so it shows what each way adds in practice.

use gloo_net::http::Request;
use leptos::prelude::*;
use leptos_router::components::{A, Route, Router, Routes};
use leptos_router::hooks::use_params_map;
use leptos_router::path;
use milieu_leptos::Configuration;
use serde::Deserialize;

/// The settings, for the apps on Milieu.
#[derive(Clone, Configuration, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Config {
    /// Where the products come from.
    pub api_url: String,
    /// The heading.
    pub shop_name: String,
    /// How many products a page lists.
    #[milieu(default = 12)]
    pub page_size: u32,
    /// A line above the products.
    pub banner: Option<String>,
    /// Whether there is a link to the sale.
    #[milieu(default = false)]
    pub sale: bool,
}

#[derive(Clone, Deserialize)]
struct Product {
    id: u32,
    name: String,
    price: f64,
}

/// The app with values that never change.
pub fn with_values(config: Config) -> impl IntoView {
    let sale = config.sale;
    view! {
        <App api_url=config.api_url shop_name=config.shop_name page_size=config.page_size banner=config.banner>
            {sale.then_some("Sale!")}
        </App>
    }
}

/// The whole app. Its children stand beside the heading.
#[component]
pub fn App(
    /// See [`Config`].
    #[prop(into)]
    api_url: Signal<String>,
    /// See [`Config`].
    #[prop(into)]
    shop_name: Signal<String>,
    /// See [`Config`].
    #[prop(into)]
    page_size: Signal<u32>,
    /// See [`Config`].
    #[prop(into)]
    banner: Signal<Option<String>>,
    /// The notice of a sale.
    children: Children,
) -> impl IntoView {
    let catalog = move || view! { <Catalog api_url page_size/> };
    view! {
        <Router>
            <h1>{shop_name}</h1>
            {children()}
            <p>{banner}</p>
            <Routes fallback=|| "Not found">
                <Route path=path!("/") view=catalog/>
                <Route path=path!("/products/:id") view=Details/>
            </Routes>
        </Router>
    }
}

async fn fetch_products(url: String) -> Result<Vec<Product>, gloo_net::Error> {
    Request::get(&url).send().await?.json().await
}

#[component]
fn Catalog(api_url: Signal<String>, page_size: Signal<u32>) -> impl IntoView {
    let products = LocalResource::new(move || {
        let url = format!("{}/products?limit={}", api_url.get(), page_size.get());
        async { fetch_products(url).await.map_err(|error| error.to_string()) }
    });
    let item = |product: Product| {
        view! { <li><A href=format!("/products/{}", product.id)>{product.name}</A> {product.price}</li> }
    };
    let list = move || match products.get()? {
        Ok(products) => Some(products.into_iter().map(item).collect_view().into_any()),
        Err(error) => Some(view! { <p role="alert">{error}</p> }.into_any()),
    };
    view! { <Suspense fallback=|| "Loading…"><ul>{list}</ul></Suspense> }
}

#[component]
fn Details() -> impl IntoView {
    let params = use_params_map();
    view! { <h2>"Product " {move || params.read().get("id")}</h2> }
}
