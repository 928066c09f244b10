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
    #[milieu(default = 6, check = at_least_one)]
    pub page_size: usize,
    /// The order of the products.
    #[milieu(default = "featured")]
    pub order: Order,
    /// The colour of the header, the buttons and the browser's own bar.
    #[milieu(default = "#2f6b4f")]
    pub theme_color: String,
    /// Shown above the products. `{{ count }}` is their number; any other value can be named too.
    #[milieu(default = "Welcome! We have {{ count }} plants for you.")]
    pub greeting: String,
    /// The sign before each price.
    #[milieu(default = "€")]
    pub currency: String,
    /// The base URL of the shop's API.
    #[milieu(default = "api", check = is_url)]
    pub api_url: String,
    /// Features that can be switched on and off.
    pub flags: Flags,
    /// A back end's stream of all these values, which keeps an open tab up to date.
    pub stream_url: Option<String>,
    /// A stream of server-sent events whose snapshots replace `flags`.
    pub flags_url: Option<String>,
    /// An Unleash server whose flags replace `flags`.
    pub unleash_url: Option<String>,
    /// A frontend token for that server.
    pub unleash_token: Option<String>,
}

/// A way to sort the products.
#[derive(Clone, Configuration, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Order {
    /// As the shop lists them.
    Featured,
    /// By the alphabet.
    Name,
    /// The cheapest first.
    Price,
}

/// Features that can be switched on and off.
#[derive(Clone, Configuration, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct Flags {
    /// Opens the page at /labs.
    #[milieu(default = false)]
    pub labs: bool,
    /// Shows the leaf in place of the old round logo.
    #[milieu(default = false)]
    pub new_logo: bool,
}

/// The checkout's own values, which are fetched only when someone goes there.
#[derive(Configuration, Debug, Deserialize)]
#[milieu(at = "checkout")]
pub struct CheckoutConfig {
    /// What shipping costs.
    pub shipping: f64,
    /// The ways to pay.
    pub methods: Vec<String>,
}

/// The values that only a server knows.
#[derive(Configuration, Deserialize)]
#[allow(missing_debug_implementations, reason = "it would print the secrets")]
#[serde(rename_all = "camelCase")]
pub struct Secrets {
    /// The password of the database that holds the stock.
    pub db_password: Option<String>,
}

fn at_least_one(size: &usize) -> Result<(), &'static str> {
    if *size >= 1 {
        Ok(())
    } else {
        Err("a page must list at least one product")
    }
}

/// A first segment with a dot or a colon is meant as a host, and a browser would take it for a folder.
fn is_url(url: &str) -> Result<(), &'static str> {
    let after_scheme = url.strip_prefix("https://").or(url.strip_prefix("http://"));
    let first_segment = after_scheme
        .unwrap_or(url)
        .split('/')
        .next()
        .unwrap_or_default();
    let starts_well = match after_scheme {
        Some(_) => first_segment.starts_with(|it: char| it.is_alphanumeric() || it == '['),
        None => !first_segment.trim_start_matches('.').contains(['.', ':']),
    };
    if starts_well && !url.contains(' ') {
        Ok(())
    } else {
        Err("it should be a path such as /api, or a URL such as https://api.example.com")
    }
}
