//! The component that sets a base path for a subtree.

use yew::prelude::*;

use crate::context::{use_environment, with_environment};
use crate::props::PathProp;

/// The props of [`EnvironmentPrefix`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct EnvironmentPrefixProps {
    /// Dotted text or a typed key.
    pub path: PathProp,
    /// The subtree.
    #[prop_or_default]
    pub children: Html,
}

/// Sets a base path for the reads and writes of its children. Prefixes nest.
///
/// A typed key or an [`Absolute`](crate::Absolute) path ignores the prefix. If `path` is malformed,
/// the error is logged, and the children are left out.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Endpoint() -> Html {
///     let value = use_env_value::<String>("url");
///     html! { <>{value}</> }
/// }
///
/// // Shows the value at `services.search.url`.
/// let page = html! { <EnvironmentPrefix path="services.search"><Endpoint/></EnvironmentPrefix> };
/// ```
#[component]
pub fn EnvironmentPrefix(props: &EnvironmentPrefixProps) -> Html {
    let parent = use_environment();
    match parent.with_prefix(props.path.clone()) {
        Ok(environment) => with_environment(environment, props.children.clone()),
        Err(error) => {
            parent.log(&error);
            Html::default()
        }
    }
}
