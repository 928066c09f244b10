//! The hooks that read a value and follow its changes.

use milieu::adapter::{by_ref, whole_configuration};
use milieu::{Configuration, Error, Readable};
use yew::Hook;

use super::select::use_env_select;

/// The live value at a path or typed key, or `None` while it is not set.
///
/// `path` may differ from one render to the next, or be a [`Lookup`](crate::Lookup) with options.
/// A value of the wrong type is logged once, and gives `None`.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Heading() -> Html {
///     let value = use_env_value::<String>("shopName");
///     html! { <h1>{value}</h1> }
/// }
/// ```
pub fn use_env_value<T: Clone + PartialEq + 'static>(
    path: impl Readable<T> + 'static,
) -> impl Hook<Output = Option<T>> {
    use_env_select(move |snapshot| snapshot.get_or_log(by_ref(&path)))
}

/// [`use_env_value`] with a default for a value that is not set, or is of the wrong type.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn Page() -> Html {
/// let page_size: usize = use_env_value_or("pageSize", 12);
/// # html! {} }
/// ```
pub fn use_env_value_or<T: Clone + PartialEq + 'static>(
    path: impl Readable<T> + 'static,
    default: T,
) -> impl Hook<Output = T> {
    use_env_select(move |snapshot| {
        snapshot
            .get_or_log(by_ref(&path))
            .unwrap_or_else(|| default.clone())
    })
}

/// [`use_env_value`] as a `Result`. A value that is not set is an error too.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn Page() -> Html {
/// let port = use_env_result::<u16>("port").map_err(|error| error.to_string());
/// # html! {} }
/// ```
pub fn use_env_result<T: Clone + PartialEq + 'static>(
    path: impl Readable<T> + 'static,
) -> impl Hook<Output = Result<T, Error>> {
    use_env_select(move |snapshot| snapshot.require(by_ref(&path)))
}

/// The value of `own`, a prop or state, while that is set. Otherwise, the value at `path`.
///
/// On a server the hook reads the request's public values.
///
/// For a typed field, prefer [`use_config`](crate::use_config), and choose between that and the prop yourself.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[derive(PartialEq, Properties)]
/// struct Props {
///     #[prop_or_default]
///     currency: Option<String>,
/// }
///
/// #[component]
/// fn Price(props: &Props) -> Html {
///     let value = use_own_or_env(props.currency.clone(), "currency");
///     html! { <span>{value}</span> }
/// }
/// ```
pub fn use_own_or_env<T: Clone + PartialEq + 'static>(
    own: Option<T>,
    path: impl Readable<T> + 'static,
) -> impl Hook<Output = Option<T>> {
    use_env_select(move |snapshot| own.clone().or_else(|| snapshot.get_or_log(by_ref(&path))))
}

/// The whole typed configuration. The value is always `Some` behind a gate whose setup names `T`.
///
/// The component renders again when any field changes. To follow one field, read its
/// [key](crate::Key).
///
/// On a server the value is `None` if the public values lack a field that one of the browser's
/// sources supplies.
///
/// Prefer [`use_config`](crate::use_config) for each field: it gives no `Option`, and follows that field alone.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[derive(Clone, Configuration, PartialEq, serde::Deserialize)]
/// struct Shop {
///     name: String,
/// }
///
/// # #[component] fn Heading() -> Html {
/// let shop = use_configuration::<Shop>();
/// # html! {} }
/// ```
pub fn use_configuration<T: Configuration + Clone + PartialEq>() -> impl Hook<Output = Option<T>> {
    let key = T::keys();
    use_env_select(move |snapshot| whole_configuration(&key, snapshot))
}
