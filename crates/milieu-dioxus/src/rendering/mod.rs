//! The differences between the three kinds of build: browser-only, hydrating and server.

#[cfg(feature = "hydrate")]
pub(crate) mod hydration;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub(crate) mod server;

use milieu::Snapshot;
use milieu_sources::Provision;
use milieu_sources::adapter::ProvidedEnvironment;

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

/// The snapshot to render from. Where that is the server's view, `read_again` is called once the component
/// has hydrated.
#[cfg_attr(not(feature = "hydrate"), allow(unused_variables))]
pub(crate) fn snapshot_to_render(
    current: Snapshot,
    read_again: impl FnOnce() + 'static,
) -> Snapshot {
    #[cfg(feature = "hydrate")]
    if hydration::is_hydrating() {
        dioxus::core::queue_effect(read_again);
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
