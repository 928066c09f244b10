//! A small shop in Dioxus that is built once, and gets its name, look and flags when it starts.

mod app;
mod logo;
mod pages;
mod routes;

use std::rc::Rc;

use dioxus::web::{Config, WebHistory};

fn main() {
    console_error_panic_hook::set_once();
    // The router takes its base from the page, so one build runs under any path.
    let history = WebHistory::new(Some(milieu_dioxus::base_path()), true);
    dioxus::LaunchBuilder::web()
        .with_cfg(Config::new().history(Rc::new(history)))
        .launch(app::App);
}
