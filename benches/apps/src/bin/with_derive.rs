//! The minimal app, validated against a struct of its three values.

use milieu_leptos::prelude::*;

#[derive(Configuration, serde::Deserialize)]
#[allow(dead_code, reason = "the page reads by path")]
struct Shop {
    shop_name: String,
    page_size: u32,
    #[serde(default)]
    labs: bool,
}

fn main() {
    bench_apps::mount(bench_apps::setup().configuration::<Shop>(), || {});
}
