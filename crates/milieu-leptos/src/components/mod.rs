//! The components, one a file.

#![allow(missing_debug_implementations, reason = "`#[component]` writes the props structs")]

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
