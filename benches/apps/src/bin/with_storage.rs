//! The minimal app and a storage entry.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(bench_apps::setup().source(WebStorage::local("key")), || {});
}
