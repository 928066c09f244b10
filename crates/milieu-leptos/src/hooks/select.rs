//! The general hook, which turns any function of a snapshot into a signal.

use leptos::prelude::*;
use milieu::Snapshot;

use crate::bridge::select;
use crate::context::use_environment;

/// A signal of anything that can be read from one [`Snapshot`]. Use this hook to combine several
/// values, or when no other hook fits.
///
/// `read` runs again after a change to any value or signal that it has used. The signal's
/// subscribers run only if the result is then different.
///
/// On a server the hook reads the request's public values.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Account() -> impl IntoView {
/// let can_sign_in =
///     use_env_select(|snapshot| snapshot.contains_all(["auth.issuer", "auth.clientId"]));
/// # }
/// ```
#[track_caller]
pub fn use_env_select<T: PartialEq + Send + Sync + 'static>(
    read: impl Fn(&Snapshot) -> T + Send + Sync + 'static,
) -> Signal<T> {
    select(use_environment(), Box::new(read))
}
