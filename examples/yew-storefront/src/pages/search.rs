//! A search box whose latest request wins, on the configured API.

use milieu_yew::prelude::*;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[component]
pub fn Search() -> Html {
    let tasks = use_latest_tasks();
    let answer = use_state(String::new);
    let setter = answer.setter();
    let search = move |event: InputEvent| {
        let answer = setter.clone();
        let text = event.target_unchecked_into::<HtmlInputElement>().value();
        // A slow answer for "f" cannot overwrite the one for "fern": its task is cancelled.
        tasks.run("search", text, async move |text| {
            answer.set(shop::search(&text).await)
        });
    };
    html! {
        <div class="search">
            <input
                type="search"
                aria-label="Search plants"
                placeholder="Search plants"
                oninput={search}
            />
            <output aria-label="Search results">{&*answer}</output>
        </div>
    }
}
