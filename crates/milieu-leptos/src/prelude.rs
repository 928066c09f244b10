//! What most apps use. It goes with `leptos::prelude`, and shares no name with it.

pub use crate::components::*;
pub use crate::hooks::*;
pub use crate::{
    Absolute, Configuration, Environment, Flag, FlagState, Http, Inline, IntoSource, LoadStatus,
    Lookup, Setup, WebStorage, WindowGlobal, json, provide_environment, provide_test_environment,
    start_environment, use_environment,
};
