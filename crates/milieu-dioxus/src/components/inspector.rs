//! The place of the inspector, which `milieu-sources` draws.

use dioxus::prelude::*;
use milieu_sources::inspector::{CLASS, mount};

use crate::context::use_environment;

/// A button that opens a panel for debugging. The component needs the `inspector` feature.
///
/// The panel lists each value with its source and the lower values that it overrides, and each
/// source with its status and last error. The panel can also search, reload, and override a value
/// for this tab. With a typed configuration it also shows doc comments, unset fields and unknown
/// keys.
///
/// Put the inspector outside the [`EnvironmentGate`](crate::EnvironmentGate), so that it can also
/// explain a failed load.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn App() -> Element {
///     provide_environment(Setup::new);
///     rsx! {
///         EnvironmentGate { "Ready" }
///         EnvironmentInspector {}
///     }
/// }
/// ```
pub fn EnvironmentInspector() -> Element {
    let environment = use_environment();
    let mut inspector = use_hook(|| CopyValue::new(None));
    use_effect(move || inspector.set(Some(mount(&environment))));
    rsx! { aside { class: CLASS } }
}
