//! The minimal app and Unleash.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(
        bench_apps::setup().source(Unleash::new("flags").at("flags")),
        || {},
    );
}
