//! The hooks that read a value and follow its changes.

use dioxus::prelude::Memo;
use milieu::adapter::{by_ref, whole_configuration};
use milieu::{Configuration, Error, Readable};

use super::select::use_env_select;

/// The live value at a path or typed key, or `None` while it is not set.
///
/// `path` may differ from one render to the next. It may also be a closure that reads signals, or a
/// [`Lookup`](crate::Lookup) with options. A value of the wrong type is logged once, and gives `None`.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn Support(region: String) -> Element {
///     let phone = use_env_value::<String>(format!("phones.{region}"));
///     rsx! { p { "Call us on " {phone()} } }
/// }
/// ```
#[track_caller]
pub fn use_env_value<T: PartialEq + 'static>(path: impl Readable<T> + 'static) -> Memo<Option<T>> {
    use_env_select(move |snapshot| snapshot.get_or_log(by_ref(&path)))
}

/// [`use_env_value`] with a default for a value that is not set, or is of the wrong type.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn Products() -> Element {
/// let page_size: Memo<usize> = use_env_value_or("pageSize", 12);
/// # rsx! {} }
/// ```
#[track_caller]
pub fn use_env_value_or<T: Clone + PartialEq + 'static>(
    path: impl Readable<T> + 'static,
    default: T,
) -> Memo<T> {
    use_env_select(move |snapshot| {
        snapshot
            .get_or_log(by_ref(&path))
            .unwrap_or_else(|| default.clone())
    })
}

/// [`use_env_value`] as a `Result`, for an `ErrorBoundary`. A value that is not set is an error too.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn Port() -> Element {
/// let port = use_env_result::<u16>("port").cloned()?;
/// rsx! { "{port}" }
/// # }
/// ```
#[track_caller]
pub fn use_env_result<T: PartialEq + 'static>(
    path: impl Readable<T> + 'static,
) -> Memo<Result<T, Error>> {
    use_env_select(move |snapshot| snapshot.require(by_ref(&path)))
}

/// The value of `own`, a prop or state, while that is set. Otherwise, the value at `path`.
///
/// For a typed field, prefer [`use_config`](crate::use_config), and choose between that and the prop yourself.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn Price(currency: Option<String>) -> Element {
///     let currency = use_own_or_env(currency, "currency");
///     rsx! { span { {currency()} } }
/// }
/// ```
#[track_caller]
pub fn use_own_or_env<T: Clone + PartialEq + 'static>(
    own: Option<T>,
    path: impl Readable<T> + 'static,
) -> Memo<Option<T>> {
    use_env_select(move |snapshot| own.clone().or_else(|| snapshot.get_or_log(by_ref(&path))))
}

/// The whole typed configuration. The value is always `Some` behind a gate whose setup names `T`.
///
/// The memo's subscribers run when any field changes. To follow one field, call
/// [`use_config`](crate::use_config).
///
/// Prefer [`use_config`](crate::use_config) for each field: it gives no `Option`, and follows that field alone.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[derive(Configuration, PartialEq, serde::Deserialize)]
/// struct Shop {
///     name: String,
/// }
///
/// # #[component] fn Heading() -> Element {
/// let shop = use_configuration::<Shop>();
/// # rsx! {} }
/// ```
#[track_caller]
pub fn use_configuration<T: Configuration + PartialEq>() -> Memo<Option<T>> {
    let key = T::keys();
    use_env_select(move |snapshot| whole_configuration(&key, snapshot))
}
