//! The page behind `flags.labs`.

use leptos::prelude::*;

#[component]
pub fn Labs() -> impl IntoView {
    view! {
        <section class="card">
            <h2>"Labs"</h2>
            <p>"Here we try out what might grow into a feature."</p>
            <label>"Your idea" <input type="text"/></label>
        </section>
    }
}
