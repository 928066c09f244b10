//! The minimal app as it is written without a library: `gloo-net`, a serde struct, a loading view
//! and an error view.

use gloo_net::http::Request;
use leptos::either::EitherOf3;
use leptos::prelude::*;
use serde::Deserialize;

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Config {
    shop_name: String,
    page_size: u32,
    flags: Flags,
}

#[derive(Clone, Deserialize)]
struct Flags {
    labs: bool,
}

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
            None => EitherOf3::A("Loading…"),
            Some(Err(error)) => EitherOf3::B(view! { <div role="alert">{error}</div> }),
            Some(Ok(config)) => EitherOf3::C(view! {
                <h1>{config.shop_name}</h1>
                <p>{config.page_size}</p>
                {config.flags.labs.then_some("Labs")}
            }),
        }
    });
}
