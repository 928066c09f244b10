//! The minimal app and a cached document.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(
        bench_apps::setup().source(Cache::local("key").around(Http::new("flags.json"))),
        || {},
    );
}
