//! A search box whose latest request wins, on the configured API.

use leptos::prelude::*;
use milieu_leptos::prelude::*;

#[component]
pub fn Search() -> impl IntoView {
    let tasks = use_latest_tasks();
    let answer = RwSignal::new(String::new());
    let search = move |text: String| {
        // A slow answer for "f" cannot overwrite the one for "fern": its task is cancelled.
        tasks.run("search", text, move |text| async move {
            answer.set(shop::search(&text).await);
        });
    };
    view! {
        <div class="search">
            <input
                type="search"
                aria-label="Search plants"
                placeholder="Search plants"
                on:input:target=move |event| search(event.target().value())
            />
            <output aria-label="Search results">{answer}</output>
        </div>
    }
}
