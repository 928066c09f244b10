//! The minimal app and a read of a `f64`.

fn main() {
    bench_apps::mount(bench_apps::setup(), bench_apps::read::<f64>);
}
