//! The minimal app and the query string.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(
        bench_apps::setup().source(QueryString::allowing(["theme"])),
        || {},
    );
}
