//! The minimal app and a stream of events.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(bench_apps::setup().source(Sse::new("flags")), || {});
}
