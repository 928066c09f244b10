//! The server's public values, on their way to the browser.

use leptos::prelude::*;
use milieu_sources::__private::INLINE_ID;

/// Writes the request's public values as the inline block. Put it in the shell's `<head>`.
///
/// Anywhere but in a request on a server, it renders nothing.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// fn head(options: LeptosOptions) -> impl IntoView {
///     view! { <head><meta charset="utf-8"/><EnvironmentScript/><HydrationScripts options/></head> }
/// }
/// ```
#[component]
pub fn EnvironmentScript() -> impl IntoView {
    #[cfg(all(feature = "ssr", not(target_family = "wasm")))]
    let json = crate::server::request().map(|request| request.inline_json().clone());
    #[cfg(not(all(feature = "ssr", not(target_family = "wasm"))))]
    let json: Option<std::sync::Arc<str>> = None;
    json.map(
        |json| view! { <script type="application/json" id=INLINE_ID inner_html=json></script> },
    )
}
