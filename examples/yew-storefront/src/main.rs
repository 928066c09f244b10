//! Starts the shop in the browser.

fn main() {
    yew::Renderer::<yew_storefront::App>::new().render();
}
