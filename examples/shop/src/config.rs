//! What differs between deployments, and where it comes from.

use milieu_leptos::prelude::*;
use serde::Deserialize;

/// The page's inline block in production, `config.json` in development, and over both whatever a
/// script has put in `window.__env`.
pub fn setup() -> Setup {
    Setup::new()
        .configuration::<Shop>()
        .source(Inline::new().or(Http::new("config.json")).id("config").required())
        // Most pages have no such global, which the empty fallback keeps out of the log.
        .source(WindowGlobal::new("__env").or(json!({})).id("window.__env"))
}

/// The configuration of the shop.
#[derive(Clone, Configuration, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct Shop {
    /// The shop's name, shown as its heading and page title.
    pub shop_name: String,
    /// How many products a page lists.
    #[serde(default = "page_size")]
    #[milieu(check = at_least_one)]
    pub page_size: usize,
    /// The colour of the header, the buttons and the browser's own bar.
    #[serde(default = "theme_color")]
    pub theme_color: String,
    /// Shown above the products. `{{ count }}` is their number; any other value can be named too.
    #[serde(default = "greeting")]
    pub greeting: String,
    /// The sign before each price.
    #[serde(default = "currency")]
    pub currency: String,
    /// The base URL of the shop's API.
    #[serde(default = "api_url")]
    pub api_url: String,
    /// Features that can be switched on and off.
    #[serde(default)]
    pub flags: Flags,
}

/// Features that can be switched on and off.
#[derive(Clone, Configuration, Debug, Default, Deserialize, PartialEq)]
#[serde(default, rename_all = "camelCase")]
pub struct Flags {
    /// Opens the page at /labs.
    pub labs: bool,
    /// Shows the leaf in place of the old round logo.
    pub new_logo: bool,
}

fn page_size() -> usize {
    6
}

fn theme_color() -> String {
    "#2f6b4f".into()
}

fn greeting() -> String {
    "Welcome! We have {{ count }} plants for you.".into()
}

fn currency() -> String {
    "€".into()
}

fn api_url() -> String {
    "api".into()
}

fn at_least_one(size: &usize) -> Result<(), &'static str> {
    if *size >= 1 { Ok(()) } else { Err("a page must list at least one product") }
}
