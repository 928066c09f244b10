//! A base path for a subtree.

use leptos::either::Either;
use leptos::prelude::*;
use milieu::AsPath;

use crate::context::{isolated, use_environment};

/// A base path for the reads and writes of its children. Prefixes nest.
///
/// A typed key or an [`Absolute`](crate::Absolute) path opts out. A malformed path is logged, and
/// goes to the nearest `ErrorBoundary` in place of the children.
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
    /// Dotted text, an array of segments or a typed key. It is read once.
    path: P,
    /// The subtree.
    children: Children,
) -> impl IntoView {
    let parent = use_environment();
    let prefixed = parent
        .with_prefix(path)
        .inspect_err(|error| parent.log(error));
    match prefixed {
        Ok(environment) => Either::Left(isolated(move || {
            provide_context(environment);
            children()
        })),
        Err(error) => Either::Right(Err::<(), _>(error)),
    }
}
