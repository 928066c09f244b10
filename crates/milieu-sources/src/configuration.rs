//! The short ways to load a typed configuration.

use milieu::{Configuration, IntoSource, Setup};

use crate::http::Http;
use crate::page::Inline;

/// The usual sources of a [`Configuration`]. Every type with that derive has these functions.
pub trait ConfigurationExt: Configuration {
    /// The setup of a typical app in a browser: this configuration, from the page's inline block or
    /// else from `config.json`. That source is required, and has the id `config`.
    ///
    /// ```
    /// # use milieu::{Configuration, IntoSource};
    /// # use milieu_sources::{ConfigurationExt, Sse};
    /// #[derive(Configuration, serde::Deserialize)]
    /// struct Config {
    ///     api_url: String,
    /// }
    ///
    /// let setup = Config::setup();
    /// let with_live_flags = Config::setup().source(Sse::new("flags").at("flags"));
    /// ```
    fn setup() -> Setup {
        let source = Inline::new().or(Http::new("config.json"));
        Setup::new()
            .configuration::<Self>()
            .source(source.id("config").required())
    }

    /// Reads this configuration from the environment variables that start with `prefix`, at once
    /// and with no executor. It does not exist in a browser build.
    ///
    /// The error lists every missing or wrong value, with its type and its variable. For a `.env`
    /// file, other files or values that change, load a [`Setup`] with
    /// [`Variables`](crate::Variables).
    ///
    /// ```no_run
    /// # use milieu::Configuration;
    /// # use milieu_sources::ConfigurationExt;
    /// #[derive(Configuration, serde::Deserialize)]
    /// struct Config {
    ///     /// From `APP_DATABASE_URL`.
    ///     database_url: String,
    /// }
    ///
    /// fn main() -> Result<(), milieu::Error> {
    ///     let config = Config::from_env("APP")?;
    ///     Ok(())
    /// }
    /// ```
    #[cfg(all(feature = "files", not(target_family = "wasm")))]
    fn from_env(prefix: &str) -> Result<Self, milieu::Error> {
        let variables = crate::files::Variables::prefixed(prefix);
        let setup = Setup::new()
            .configuration::<Self>()
            .source(variables.required());
        crate::adapter::load_at_once(setup)?.require(Self::fields())
    }
}

impl<T: Configuration> ConfigurationExt for T {}
