//! The place of the inspector, which `milieu-sources` draws.

use milieu_sources::inspector::{CLASS, mount};
use yew::prelude::*;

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
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn App() -> Html {
///     let page = html! {
///         <>
///             <EnvironmentGate>{"Ready"}</EnvironmentGate>
///             <EnvironmentInspector/>
///         </>
///     };
///     provide_environment(Setup::new, page)
/// }
/// ```
#[component]
pub fn EnvironmentInspector() -> Html {
    let environment = use_environment();
    use_effect_with(environment, |environment| {
        let inspector = mount(environment);
        move || drop(inspector)
    });
    html! { <aside class={CLASS}></aside> }
}
