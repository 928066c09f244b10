//! The minimal app.

fn main() {
    bench_apps::mount(bench_apps::setup(), || {});
}
