//! The minimal app, on `load`. It has the struct and the page of the app by hand.

use leptos::prelude::*;
use milieu_leptos::prelude::*;
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Config {
    shop_name: String,
    page_size: u32,
    flags: Flags,
}

#[derive(Configuration, Deserialize)]
struct Flags {
    labs: bool,
}

fn main() {
    Config::load_then(|config| {
        mount_to_body(move || {
            view! {
                <h1>{config.shop_name}</h1>
                <p>{config.page_size}</p>
                {config.flags.labs.then_some("Labs")}
            }
        });
    });
}
