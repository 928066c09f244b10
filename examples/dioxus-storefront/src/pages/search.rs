//! A search box whose latest request wins, on the configured API.

use dioxus::prelude::*;
use milieu_dioxus::prelude::*;

#[component]
pub fn Search() -> Element {
    let tasks = use_latest_tasks();
    let mut answer = use_signal(String::new);
    let search = move |event: FormEvent| {
        // A slow answer for "f" cannot overwrite the one for "fern": its task is cancelled.
        tasks.run("search", event.value(), async move |text| {
            answer.set(shop::search(&text).await)
        });
    };
    rsx! {
        div { class: "search",
            input {
                r#type: "search",
                aria_label: "Search plants",
                placeholder: "Search plants",
                oninput: search,
            }
            output { aria_label: "Search results", "{answer}" }
        }
    }
}
