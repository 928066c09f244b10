//! The minimal app and a read of a `i64`.

fn main() {
    bench_apps::mount(bench_apps::setup(), bench_apps::read::<i64>);
}
