//! The values that differ between deployments.

use milieu::Configuration;
use serde::Deserialize;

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
    /// A stream of server-sent events whose snapshots replace `flags`.
    pub flags_url: Option<String>,
    /// An Unleash server whose flags replace `flags`.
    pub unleash_url: Option<String>,
    /// A frontend token for that server.
    pub unleash_token: Option<String>,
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

/// The values that only a server knows.
#[derive(Configuration, Deserialize)]
#[allow(missing_debug_implementations, reason = "it would print the secrets")]
#[serde(rename_all = "camelCase")]
pub struct Secrets {
    /// The password of the database that holds the stock.
    pub db_password: Option<String>,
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
    if *size >= 1 {
        Ok(())
    } else {
        Err("a page must list at least one product")
    }
}
