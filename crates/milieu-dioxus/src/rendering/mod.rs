//! The differences between the three kinds of build: browser-only, hydrating and server.

#[cfg(feature = "hydrate")]
pub(crate) mod hydration;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub(crate) mod server;

use milieu::Snapshot;
use milieu_sources::Provision;
use milieu_sources::adapter::ProvidedEnvironment;

use crate::bridge::Trigger;

/// The environment for a provider.
pub(crate) fn provide(provision: Provision) -> ProvidedEnvironment {
    #[cfg(all(feature = "ssr", not(target_family = "wasm")))]
    if server::is_rendering() {
        return server::provide(provision);
    }
    #[cfg(feature = "hydrate")]
    return hydration::provide(provision);
    #[cfg(not(feature = "hydrate"))]
    ProvidedEnvironment::new(provision)
}

/// The snapshot to render from. Where that is the server's view, `stale` is notified once the component
/// has hydrated.
#[cfg_attr(not(feature = "hydrate"), allow(unused_variables))]
pub(crate) fn snapshot_to_render(current: Snapshot, stale: &Trigger) -> Snapshot {
    #[cfg(feature = "hydrate")]
    if hydration::is_hydrating() {
        let stale = stale.clone();
        dioxus::core::queue_effect(move || stale.notify());
        return milieu::ssr::server_view(&current);
    }
    current
}

/// Whether this render is a server's, or must come out as the server's did.
pub(crate) fn is_server_rendered() -> bool {
    #[cfg(all(feature = "ssr", not(target_family = "wasm")))]
    if server::is_rendering() {
        return true;
    }
    #[cfg(feature = "hydrate")]
    if hydration::is_hydrating() {
        return true;
    }
    false
}
