//! The general hook, which turns any function of a snapshot into a memo.

use dioxus::prelude::*;
use milieu::Snapshot;

use crate::bridge::use_select;
use crate::context::use_environment;

/// A memo of anything that can be read from one [`Snapshot`]. Use this hook to combine several
/// values, or when no other hook fits.
///
/// `read` runs again after a change to any value or signal that it has used, and at each render of
/// the component. The memo's subscribers run only if the result is then different.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn Account() -> Element {
/// let can_sign_in =
///     use_env_select(|snapshot| snapshot.contains_all(["auth.issuer", "auth.clientId"]));
/// # rsx! {} }
/// ```
#[track_caller]
pub fn use_env_select<T: PartialEq + 'static>(read: impl Fn(&Snapshot) -> T + 'static) -> Memo<T> {
    use_select(use_environment(), Box::new(read))
}
