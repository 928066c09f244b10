//! The pages and their parts.

mod catalog;
mod checkout;
mod labs;
mod search;

use leptos::prelude::*;

pub use catalog::Catalog;
pub use checkout::Checkout;
pub use labs::Labs;

/// Shown wherever the shop waits for its configuration.
#[component]
pub fn Waiting() -> impl IntoView {
    view! { <p class="waiting">"Loading…"</p> }
}
