//! The component that sends the server's public values to the browser.

use leptos::prelude::*;
use milieu_sources::adapter::{BUILD_ID_NAME, INLINE_BLOCK_ID};

use crate::rendering;

/// Writes the request's public values as the inline block. Put this component in the shell's
/// `<head>`.
///
/// In a browser, and on a server outside a request, the component renders nothing.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// fn head(options: LeptosOptions) -> impl IntoView {
///     view! {
///         <head>
///             <meta charset="utf-8"/>
///             <EnvironmentScript/>
///             <HydrationScripts options/>
///         </head>
///     }
/// }
/// ```
#[component]
pub fn EnvironmentScript() -> impl IntoView {
    let json = rendering::inline_json()?;
    let build = rendering::build().map(|id| view! { <meta name=BUILD_ID_NAME content=id/> });
    Some(
        view! { {build} <script type="application/json" id=INLINE_BLOCK_ID inner_html=json></script> },
    )
}
