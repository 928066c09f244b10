//! A search box whose latest request wins, on the configured API.

use gloo_net::http::Request;
use leptos::prelude::*;
use milieu_leptos::prelude::*;
use serde::Deserialize;

use crate::config::Shop;

#[component]
pub fn Search() -> impl IntoView {
    let (environment, tasks) = (use_environment(), use_latest_tasks());
    let answer = RwSignal::new(String::new());
    let search = move |text: String| {
        let environment = environment.clone();
        // A slow answer for "f" cannot overwrite the one for "fern": its task is cancelled.
        tasks.run("search", text, move |text| async move {
            let found = find(&environment, text.trim()).await;
            answer.set(found.unwrap_or_else(|_| "The search is not available.".into()));
        });
    };
    view! {
        <div class="search">
            <input type="search" aria-label="Search plants" placeholder="Search plants" on:input:target=move |event| search(event.target().value())/>
            <output aria-label="Search results">{answer}</output>
        </div>
    }
}

#[derive(Deserialize)]
struct Match {
    name: String,
}

async fn find(environment: &Environment, text: &str) -> Result<String, Box<dyn std::error::Error>> {
    if text.is_empty() {
        return Ok(String::new());
    }
    let url = environment.url(Shop::keys().api_url(), "products.json")?;
    let matches: Vec<Match> = Request::get(&url).query([("q", text)]).send().await?.json().await?;
    // The example's API is a static file, so the filtering that a server would do happens here.
    let names = matches
        .into_iter()
        .map(|found| found.name)
        .filter(|name| name.to_lowercase().contains(&text.to_lowercase()));
    Ok(names
        .reduce(|all, name| format!("{all}, {name}"))
        .unwrap_or_else(|| "Nothing found.".into()))
}
