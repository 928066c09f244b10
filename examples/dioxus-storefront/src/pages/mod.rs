//! The pages and their parts.

mod catalog;
mod checkout;
mod search;

use dioxus::prelude::*;

pub use catalog::Catalog;
pub use checkout::Checkout;

/// Shown wherever the shop waits for its configuration.
#[component]
pub fn Waiting() -> Element {
    rsx! { p { class: "waiting", "Loading…" } }
}

/// The page behind `flags.labs`.
#[component]
pub fn Labs() -> Element {
    rsx! {
        section { class: "card",
            h2 { "Labs" }
            p { "Here we try out what might grow into a feature." }
            label { "Your idea" input { r#type: "text" } }
        }
    }
}
