//! The real app, which fetches its settings as it fetches its products.

use bench_apps::real::{Config, with_values};
use gloo_net::http::Request;
use leptos::prelude::*;

async fn load() -> Result<Config, gloo_net::Error> {
    Request::get("config.json").send().await?.json().await
}

fn main() {
    mount_to_body(|| {
        let config = RwSignal::new(None);
        leptos::task::spawn_local(async move {
            config.set(Some(load().await.map_err(|error| error.to_string())))
        });
        move || match config.get() {
            None => "Loading…".into_any(),
            Some(Err(error)) => view! { <p role="alert">{error}</p> }.into_any(),
            Some(Ok(config)) => with_values(config).into_any(),
        }
    });
}
