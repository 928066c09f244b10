//! The real app, with constants.

use bench_apps::real::{Config, with_values};

fn main() {
    let config = Config {
        api_url: "/api".into(),
        shop_name: "Fern".into(),
        page_size: 12,
        banner: None,
        sale: true,
    };
    // The optimiser must not drop a part of the page that the other apps have.
    let config = std::hint::black_box(config);
    leptos::mount::mount_to_body(|| with_values(config));
}
