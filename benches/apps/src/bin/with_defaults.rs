//! The minimal app and defaults from `json!`.

use milieu_leptos::json;

fn main() {
    bench_apps::mount(
        bench_apps::setup().defaults(json!({ "pageSize": 12 })),
        || {},
    );
}
