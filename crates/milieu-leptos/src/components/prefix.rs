//! The component that sets a base path for a subtree.

use leptos::either::Either;
use leptos::prelude::*;
use milieu::AsPath;

use crate::context::{use_environment, with_new_owner};

/// Sets a base path for the reads and writes of its children. Prefixes nest.
///
/// A typed key or an [`Absolute`](crate::Absolute) path ignores the prefix. If `path` is malformed,
/// the error is logged, and goes to the nearest `ErrorBoundary` in place of the children.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Endpoint() -> impl IntoView {
///     use_env_value::<String>("url")
/// }
///
/// # #[component] fn Page() -> impl IntoView {
/// // Shows the value at `services.search.url`.
/// view! { <EnvironmentPrefix path="services.search"><Endpoint/></EnvironmentPrefix> }
/// # }
/// ```
#[component]
pub fn EnvironmentPrefix<P: AsPath>(
    /// Dotted text, an array of segments or a typed key. The path is read once.
    path: P,
    /// The subtree.
    children: Children,
) -> impl IntoView {
    let parent = use_environment();
    match parent.with_prefix(path) {
        Ok(environment) => Either::Left(with_new_owner(move || {
            provide_context(environment);
            children()
        })),
        Err(error) => {
            parent.log(&error);
            // Leptos hands a rendered `Err` to the nearest `ErrorBoundary`.
            Either::Right(Err::<(), _>(error))
        }
    }
}
