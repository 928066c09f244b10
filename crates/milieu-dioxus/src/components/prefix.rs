//! The component that sets a base path for a subtree.

use std::cell::Cell;
use std::rc::Rc;

use dioxus::prelude::*;
use milieu::Environment;

use crate::bridge::use_keyed;
use crate::context::use_environment;
use crate::props::PathProp;

/// The props of [`EnvironmentPrefix`].
#[derive(Clone, PartialEq, Props)]
#[non_exhaustive]
pub struct EnvironmentPrefixProps {
    /// Dotted text, an array of segments or a typed key. Another path mounts the children anew.
    #[props(into)]
    pub path: PathProp,
    /// The subtree.
    pub children: Element,
}

/// Sets a base path for the reads and writes of its children. Prefixes nest.
///
/// A typed key or an [`Absolute`](crate::Absolute) path ignores the prefix. If `path` is malformed,
/// the error is logged, and goes to the nearest `ErrorBoundary` in place of the children.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn Endpoint() -> Element {
///     let url = use_env_value::<String>("url");
///     rsx! { {url()} }
/// }
///
/// # #[component] fn Page() -> Element {
/// // Shows the value at `services.search.url`.
/// rsx! { EnvironmentPrefix { path: "services.search", Endpoint {} } }
/// # }
/// ```
pub fn EnvironmentPrefix(props: EnvironmentPrefixProps) -> Element {
    let parent = use_environment();
    let prefixed = props.path.below(&parent);
    let key = use_change_count(prefixed.clone());
    let environment = prefixed.inspect_err(|error| parent.log(error))?;

    // A context cannot change, so another prefix needs another provider. Dioxus heeds a key only in
    // a list.
    rsx! {
        for environment in [environment] {
            WithEnvironment { key: "{key}", environment, {props.children.clone()} }
        }
    }
}

#[component]
fn WithEnvironment(environment: Environment, children: Element) -> Element {
    use_context_provider(|| environment);
    children
}

/// A number that goes up whenever `value` is another than at the previous render.
fn use_change_count<T: PartialEq + 'static>(value: T) -> u32 {
    let count = use_hook(|| Rc::new(Cell::new(0_u32)));
    use_keyed(value, |_| count.set(count.get().wrapping_add(1)));
    count.get()
}
