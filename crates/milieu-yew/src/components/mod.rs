//! The components, which provide an environment or choose a view by its state. Each has a file.

#![allow(
    missing_debug_implementations,
    reason = "`#[component]` and `Properties` write structs of their own"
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
