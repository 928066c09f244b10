//! The pages and their parts.

mod catalog;
mod checkout;
mod search;

use yew::prelude::*;

pub use catalog::Catalog;
pub use checkout::Checkout;

/// Shown wherever the shop waits for its configuration.
pub fn waiting() -> Html {
    html! { <p class="waiting">{"Loading…"}</p> }
}

/// The page behind `flags.labs`.
#[component]
pub fn Labs() -> Html {
    html! {
        <section class="card">
            <h2>{"Labs"}</h2>
            <p>{"Here we try out what might grow into a feature."}</p>
            <label>{"Your idea"}<input type="text"/></label>
        </section>
    }
}
