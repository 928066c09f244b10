//! What a back end's `main` needs: `use milieu_server::prelude::*`.

#[cfg(feature = "toml")]
#[doc(no_inline)]
pub use crate::TomlFile;
#[cfg(feature = "yaml")]
#[doc(no_inline)]
pub use crate::YamlFile;
#[doc(no_inline)]
pub use crate::{
    Configuration, ConfigurationExt, FlagContext, IntoSource, JsonFile, KeyFolder,
    RequestEnvironment, Serialized, ServeExt, ServerEnvironment, ServerSetup, Setup, Variables,
    shutdown_signal,
};
