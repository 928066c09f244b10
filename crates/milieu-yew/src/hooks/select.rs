//! The general hook, which follows any function of a snapshot.

use milieu::Snapshot;
use yew::prelude::*;

use crate::bridge::use_select;
use crate::context::use_environment;

/// Anything that can be read from one [`Snapshot`]. Use this hook to combine several values, or
/// when no other hook fits.
///
/// The component renders again only when the result of `read` is different.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # #[component] fn Page() -> Html {
/// let can_sign_in =
///     use_env_select(|snapshot| snapshot.contains_all(["auth.issuer", "auth.clientId"]));
/// # html! {} }
/// ```
#[hook]
pub fn use_env_select<T, R>(read: R) -> T
where
    T: Clone + PartialEq + 'static,
    R: Fn(&Snapshot) -> T + 'static,
{
    let environment = use_environment();
    use_select(environment, Box::new(read))
}
