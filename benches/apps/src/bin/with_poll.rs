//! The minimal app and polling.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(
        bench_apps::setup()
            .source(Http::new("flags.json").poll(std::time::Duration::from_secs(30))),
        || {},
    );
}
