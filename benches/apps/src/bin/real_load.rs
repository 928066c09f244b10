//! The real app, on `load`.

use bench_apps::real::{Config, with_values};
use leptos::prelude::*;
use milieu_leptos::prelude::*;

fn main() {
    Config::load_then(|config| mount_to_body(|| with_values(config)));
}
