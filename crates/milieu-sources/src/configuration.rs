//! The short ways to load a typed configuration.

use milieu::{Configuration, Environment, Error, IntoSource, MaybeSend, Setup, Value};

use crate::http::Http;
use crate::load_once::{self, FILE, SOURCE_ID};
use crate::page::Inline;

/// The usual sources of a [`Configuration`]. Every type with that derive has these functions.
pub trait ConfigurationExt: Configuration {
    /// This configuration as a plain struct, from the page's inline block or else from `config.json`.
    ///
    /// It reads and validates as [`setup`](Self::setup) does, and links far less. The values then
    /// never change, and no environment is started: keep the struct in a context or a `OnceLock`.
    /// It fails outside a browser, where `from_env` is the way.
    ///
    /// ```no_run
    /// # use milieu::Configuration;
    /// # use milieu_sources::ConfigurationExt;
    /// #[derive(Configuration, serde::Deserialize)]
    /// struct Config {
    ///     api_url: String,
    /// }
    ///
    /// # async fn run() -> Result<(), milieu::Error> {
    /// let config = Config::load().await?;
    /// # Ok(())
    /// # }
    /// ```
    fn load() -> impl Future<Output = Result<Self, Error>> + MaybeSend {
        load_once::load()
    }

    /// A whole `main`: [loads](Self::load) this configuration, and then calls `start_app` with it.
    ///
    /// With an inline block, that happens before this returns. If the load fails, the page shows the
    /// default error view until the visitor's Retry succeeds.
    ///
    /// # Panics
    ///
    /// Outside a browser.
    ///
    /// ```no_run
    /// # use milieu::Configuration;
    /// # use milieu_sources::ConfigurationExt;
    /// use std::sync::OnceLock;
    ///
    /// #[derive(Configuration, serde::Deserialize)]
    /// struct Config {
    ///     api_url: String,
    /// }
    ///
    /// static CONFIG: OnceLock<Config> = OnceLock::new();
    ///
    /// fn main() {
    ///     Config::load_then(|config| {
    ///         let config = CONFIG.get_or_init(|| config);
    ///         // Mount the app here.
    ///     });
    /// }
    /// ```
    fn load_then(start_app: impl FnOnce(Self) + 'static) {
        load_once::load_then(start_app);
    }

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
        let source = Inline::new().or(Http::new(FILE));
        Setup::new()
            .configuration::<Self>()
            .source(source.id(SOURCE_ID).required())
    }

    /// For tests: an environment that has this configuration with these values, and is ready.
    /// [`config`](crate::config) reads it on this thread, for as long as it is kept.
    ///
    /// # Panics
    ///
    /// If a key is no field, a required value is missing, or a value fails its type or its check.
    ///
    /// ```
    /// # use milieu::{Configuration, json};
    /// # use milieu_sources::{ConfigurationExt, config};
    /// #[derive(Configuration, serde::Deserialize)]
    /// struct Config {
    ///     api_url: String,
    /// }
    ///
    /// let _environment = Config::test_environment(json!({ "api_url": "/api" }));
    /// assert_eq!(config(Config::fields().api_url()), "/api");
    /// ```
    #[track_caller]
    fn test_environment(values: Value) -> Environment {
        crate::adapter::typed_test_environment::<Self>(values)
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
    fn from_env(prefix: &str) -> Result<Self, Error> {
        let variables = crate::files::Variables::prefixed(prefix);
        let setup = Setup::new()
            .configuration::<Self>()
            .source(variables.required());
        crate::adapter::load_at_once(setup)?.require(Self::fields())
    }
}

impl<T: Configuration> ConfigurationExt for T {}
