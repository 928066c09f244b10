//! The minimal app and an OFREP service.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(
        bench_apps::setup().source(Ofrep::new("flags").at("flags")),
        || {},
    );
}
