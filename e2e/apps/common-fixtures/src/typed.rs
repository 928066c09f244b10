//! The typed configurations of the fixtures `fields` and `outside`.

use milieu::{Configuration, IntoSource, Setup};
use milieu_sources::{ConfigurationExt, Http, config};
use serde::Deserialize;

use crate::bridge::expose;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Config {
    pub api_url: String,
    #[milieu(default = 12)]
    pub page_size: u32,
    #[milieu(default = "light")]
    pub theme: Theme,
    pub sign_in: Option<SignIn>,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Theme {
    Light,
    Dark,
}

#[derive(Configuration, Deserialize)]
pub struct SignIn {
    pub issuer: String,
}

#[derive(Configuration, Deserialize)]
#[milieu(at = "scope")]
pub struct ScopeConfig {
    #[milieu(default = "nobody")]
    pub owner: String,
}

/// Also gives the test `window.apiUrl()` and `window.owner()`, which read from outside any component.
pub fn setup() -> Setup {
    expose("apiUrl", |_| config(Config::fields().api_url()).into());
    expose("owner", |_| config(ScopeConfig::fields().owner()).into());
    Config::setup()
}

pub fn scope_setup() -> Setup {
    let file = Http::new("scope.json").at("scope").required();
    Setup::new().configuration::<ScopeConfig>().source(file)
}
