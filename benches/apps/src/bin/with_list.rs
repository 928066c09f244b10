//! The minimal app and a read of a `Vec<String>`.

fn main() {
    bench_apps::mount(bench_apps::setup(), bench_apps::read::<Vec<String>>);
}
