//! What most apps use. It goes with `yew::prelude`, and shares no name with it.

pub use crate::components::*;
pub use crate::hooks::*;
pub use crate::{
    Absolute, Cache, Configuration, Environment, EnvironmentLink, Flag, FlagContext, FlagState,
    Http, Inline, IntoSource, LoadStatus, Lookup, Ofrep, QueryString, Setup, Sse, Unleash,
    WebSocket, WebStorage, WindowGlobal, json, provide_environment, provide_test_environment,
    start_environment, use_environment,
};
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use crate::{JsonFile, RequestEnvironment, ServerSetup, Variables};
