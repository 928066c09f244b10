//! The components, which provide an environment or choose a view by its state. Each has a file.

#![allow(non_snake_case, reason = "Dioxus names components as types")]
#![allow(
    missing_debug_implementations,
    reason = "`Props` writes structs of its own"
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

pub use feature::{Feature, FeatureProps};
pub use gate::{EnvironmentGate, EnvironmentGateProps, ErrorView};
#[cfg(feature = "inspector")]
pub use inspector::EnvironmentInspector;
pub use prefix::{EnvironmentPrefix, EnvironmentPrefixProps};
pub use provider::{EnvironmentProvider, EnvironmentProviderProps};
#[cfg(feature = "router")]
pub use route_guard::{RouteGuard, RouteGuardProps};
pub use scope::{EnvironmentScope, EnvironmentScopeProps};
