//! The minimal app and a WebSocket.

use milieu_leptos::prelude::*;

fn main() {
    bench_apps::mount(bench_apps::setup().source(WebSocket::new("flags")), || {});
}
