//! A request to the configured API.

use gloo_net::http::Request;
use milieu::{Configuration, join_url};
use milieu_sources::config;
use serde::Deserialize;

use crate::Shop;

/// Searches the products for `text`, and returns the answer to show to the visitor.
pub async fn search(text: &str) -> String {
    find(text.trim())
        .await
        .unwrap_or_else(|_| "The search is not available.".into())
}

#[derive(Deserialize)]
struct Match {
    name: String,
}

async fn find(text: &str) -> Result<String, Box<dyn std::error::Error>> {
    if text.is_empty() {
        return Ok(String::new());
    }
    let url = join_url(&config(Shop::fields().api_url()), "products.json");
    let matches: Vec<Match> = Request::get(&url)
        .query([("q", text)])
        .send()
        .await?
        .json()
        .await?;
    // The example's API is a static file, so the filtering that a server would do happens here.
    let wanted = text.to_lowercase();
    let names: Vec<String> = matches
        .into_iter()
        .map(|found| found.name)
        .filter(|name| name.to_lowercase().contains(&wanted))
        .collect();
    if names.is_empty() {
        return Ok("Nothing found.".into());
    }
    Ok(names.join(", "))
}
