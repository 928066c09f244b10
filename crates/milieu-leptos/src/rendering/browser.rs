//! The browser's side of rendering. A browser has no request, so the functions for one do nothing.

use std::sync::Arc;

use leptos::prelude::use_context;
use milieu::Environment;
#[cfg(not(feature = "hydrate"))]
use milieu_sources::{Provision, adapter::ProvidedEnvironment};

/// The environment for a provider in an app that is rendered in the browser alone.
#[cfg(not(feature = "hydrate"))]
pub(crate) fn provide(provision: Provision) -> ProvidedEnvironment {
    ProvidedEnvironment::new(provision)
}

/// The environment of the nearest provider, scope or prefix.
pub(crate) fn environment_in_context() -> Option<Environment> {
    use_context()
}

pub(crate) fn public_environment() -> Option<Environment> {
    None
}

pub(crate) fn build() -> Option<String> {
    None
}

pub(crate) fn inline_json() -> Option<Arc<str>> {
    None
}

#[cfg(feature = "router")]
pub(crate) fn set_redirect(_location: &str) {}

/// A browser's router puts its base before this itself. Without the dot, it would drop the slash
/// that ends the base.
#[cfg(feature = "router")]
pub(crate) fn base_for_redirect() -> String {
    "/.".into()
}
