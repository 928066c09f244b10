//! The components, which provide an environment or choose a view by its state. Each has a file.

#![allow(
    missing_debug_implementations,
    reason = "`#[component]` writes the props structs"
)]

mod feature;
mod gate;
#[cfg(feature = "inspector")]
mod inspector;
mod prefix;
mod provider;
#[cfg(feature = "router")]
mod route_guard;
mod scope;
mod script;

use leptos::prelude::AnyView;

pub use feature::{Feature, FeatureProps};
pub use gate::{EnvironmentGate, EnvironmentGateProps, ErrorView};
#[cfg(feature = "inspector")]
pub use inspector::{EnvironmentInspector, EnvironmentInspectorProps};
pub use prefix::{EnvironmentPrefix, EnvironmentPrefixProps};
pub use provider::{EnvironmentProvider, EnvironmentProviderProps};
#[cfg(feature = "router")]
pub use route_guard::{RouteGuard, RouteGuardProps};
pub use scope::{EnvironmentScope, EnvironmentScopeProps};
pub use script::{EnvironmentScript, EnvironmentScriptProps};

/// A view that is built again when a signal that it has read changes. Boxed, so that all such views
/// have one type, and the wasm has the code that renders them only once.
type ReactiveView = Box<dyn Fn() -> AnyView + Send>;

/// Erases the type of a view's closure.
fn reactive_view(build: impl Fn() -> AnyView + Send + 'static) -> ReactiveView {
    Box::new(build)
}
