//! The place of the inspector, which `milieu-sources` draws.

use leptos::prelude::*;
use milieu_sources::inspector::{CLASS, mount};

use crate::context::use_environment;

/// A button that opens a panel for debugging. The component needs the `inspector` feature.
///
/// The panel lists each value with its source and the values that it hides, and each source with
/// its status and last error. The panel can also search, reload, and override a value for this tab.
/// With a typed configuration it also shows doc comments, unset fields and unknown keys.
/// Overrides lie above all sources, outlast a reload, and are counted on the button.
///
/// Put the inspector outside the gate, so that it can also explain a failed load.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn App() -> impl IntoView {
/// provide_environment(Setup::new());
/// view! { <EnvironmentGate>"Ready"</EnvironmentGate> <EnvironmentInspector/> }
/// # }
/// ```
#[component]
pub fn EnvironmentInspector() -> impl IntoView {
    let environment = use_environment();
    Effect::new(move || {
        let inspector = mount(&environment);
        on_cleanup(move || drop(inspector));
    });
    view! { <aside class=CLASS></aside> }
}
