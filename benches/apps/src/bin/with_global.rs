//! The minimal app and a window global.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(
        bench_apps::setup().source(WindowGlobal::new("__env")),
        || {},
    );
}
