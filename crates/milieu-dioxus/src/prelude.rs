//! The items that most apps use. No name here clashes with one in `dioxus::prelude`.

#[cfg(all(feature = "toml", not(target_family = "wasm")))]
#[doc(no_inline)]
pub use crate::TomlFile;
#[cfg(all(feature = "yaml", not(target_family = "wasm")))]
#[doc(no_inline)]
pub use crate::YamlFile;
#[doc(no_inline)]
pub use crate::components::*;
#[doc(no_inline)]
pub use crate::hooks::*;
#[doc(no_inline)]
pub use crate::{
    Absolute, Cache, Configuration, ConfigurationExt, Environment, Flag, FlagContext, FlagState,
    Http, Inline, IntoSource, LoadStatus, Lookup, Ofrep, QueryString, Setup, Sse, Unleash,
    WebSocket, WebStorage, WindowGlobal, config, json, provide_environment,
    provide_test_configuration, provide_test_environment, start_environment, use_environment,
};
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
#[doc(no_inline)]
pub use crate::{
    JsonFile, KeyFolder, RequestEnvironment, ServerSetup, Variables, private_environment,
};
