//! The hooks that read a value and follow its changes.

use leptos::prelude::*;
use milieu::adapter::{by_ref, whole_configuration};
use milieu::{Configuration, Error, Readable};

use super::select::use_env_select;

/// The live value at a path or typed key, or `None` while it is not set.
///
/// `path` may be a closure, which makes it reactive, or a [`Lookup`](crate::Lookup) with options.
/// A value of the wrong type is logged once, and gives `None`.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Support(#[prop(into)] region: Signal<String>) -> impl IntoView {
///     let name = use_env_value::<String>("shopName");
///     let phone = use_env_value::<String>(move || format!("phones.{}", region.get()));
///     view! { <p>"Call " {name} " on " {phone}</p> }
/// }
/// ```
#[track_caller]
pub fn use_env_value<T>(path: impl Readable<T> + Send + Sync + 'static) -> Signal<Option<T>>
where
    T: PartialEq + Send + Sync + 'static,
{
    use_env_select(move |snapshot| snapshot.get_or_log(by_ref(&path)))
}

/// [`use_env_value`] with a default for a value that is not set, or is of the wrong type.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Products() -> impl IntoView {
/// let page_size: Signal<usize> = use_env_value_or("pageSize", 12);
/// # }
/// ```
#[track_caller]
pub fn use_env_value_or<T>(path: impl Readable<T> + Send + Sync + 'static, default: T) -> Signal<T>
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    use_env_select(move |snapshot| {
        snapshot
            .get_or_log(by_ref(&path))
            .unwrap_or_else(|| default.clone())
    })
}

/// [`use_env_value`] as a `Result`, for an `ErrorBoundary`. A value that is not set is an error
/// too.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Port() -> impl IntoView {
/// let port = use_env_result::<u16>("port");
/// view! { <ErrorBoundary fallback=|_| "No port">{port}</ErrorBoundary> }
/// # }
/// ```
#[track_caller]
pub fn use_env_result<T>(path: impl Readable<T> + Send + Sync + 'static) -> Signal<Result<T, Error>>
where
    T: PartialEq + Send + Sync + 'static,
{
    use_env_select(move |snapshot| snapshot.require(by_ref(&path)))
}

/// The value of `own`, a prop or signal, while that is set. Otherwise, the value at `path`.
///
/// On a server the hook reads the request's public values.
///
/// For a typed field, prefer [`use_config`](crate::use_config), and choose between that and the prop yourself.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Price(#[prop(optional, into)] currency: MaybeProp<String>) -> impl IntoView {
///     view! { <span>{use_own_or_env::<String>(currency, "currency")}</span> }
/// }
/// ```
#[track_caller]
pub fn use_own_or_env<T>(
    own: impl Into<MaybeProp<T>>,
    path: impl Readable<T> + Send + Sync + 'static,
) -> Signal<Option<T>>
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let own = own.into();
    use_env_select(move |snapshot| own.get().or_else(|| snapshot.get_or_log(by_ref(&path))))
}

/// The whole typed configuration. In a browser the value is always `Some` behind a gate whose setup
/// names `T`.
///
/// The signal's subscribers run when any field changes. To follow one field, read its
/// [key](crate::Key).
///
/// On a server the value is `None` if the public values lack a field that one of the browser's
/// sources supplies. It is also `None` while routes are listed, when there are only the defaults.
///
/// Prefer [`use_config`](crate::use_config) for each field: it gives no `Option`, and follows that field alone.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[derive(Clone, Configuration, PartialEq, serde::Deserialize)]
/// struct Shop {
///     name: String,
/// }
///
/// # #[component] fn Heading() -> impl IntoView {
/// let shop = use_configuration::<Shop>();
/// # }
/// ```
#[track_caller]
pub fn use_configuration<T: Configuration + PartialEq + Send + Sync>() -> Signal<Option<T>> {
    let key = T::keys();
    use_env_select(move |snapshot| whole_configuration(&key, snapshot))
}
