//! Starts the shop in the browser.

fn main() {
    console_error_panic_hook::set_once();
    let launcher = dioxus::LaunchBuilder::new();
    // The router takes its base from the page, so one build runs under any path.
    #[cfg(target_family = "wasm")]
    let launcher = {
        let history = dioxus::web::WebHistory::new(Some(milieu_dioxus::base_path()), true);
        launcher.with_cfg(dioxus::web::Config::new().history(std::rc::Rc::new(history)))
    };
    launcher.launch(dioxus_storefront::App);
}
