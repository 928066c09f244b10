//! The components, one a file.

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

/// One type for every view that changes, so that the wasm has the code to render one only once.
fn reactive(view: impl Fn() -> AnyView + Send + 'static) -> Box<dyn Fn() -> AnyView + Send> {
    Box::new(view)
}
