//! The real app, on the provider.

use bench_apps::real::{App, Config};
use leptos::prelude::*;
use milieu_leptos::prelude::*;

fn main() {
    mount_to_body(|| {
        provide_environment(Config::setup());
        view! {
            <EnvironmentGate fallback=|| "Loading…">
                <App
                    api_url=use_config(Config::fields().api_url())
                    shop_name=use_config(Config::fields().shop_name())
                    page_size=use_config(Config::fields().page_size())
                    banner=use_config(Config::fields().banner())
                >
                    <Feature flag=Config::fields().sale()>"Sale!"</Feature>
                </App>
            </EnvironmentGate>
        }
    });
}
