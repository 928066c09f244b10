//! The minimal app and a read of a `milieu_leptos::Value`.

fn main() {
    bench_apps::mount(
        bench_apps::setup(),
        bench_apps::read::<milieu_leptos::Value>,
    );
}
