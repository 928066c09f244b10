//! Stand-ins for the server's request functions. A browser has no request, so they do nothing.

use std::sync::Arc;

use milieu::Environment;

pub(crate) fn public_environment() -> Option<Environment> {
    None
}

pub(crate) fn inline_json() -> Option<Arc<str>> {
    None
}

#[cfg(feature = "router")]
pub(crate) fn set_redirect(_location: &str) {}
