//! The hook that reads a feature flag.

use dioxus::prelude::*;
use milieu::{Flag, FlagState};

use super::select::use_env_select;

/// A memo of whether a flag is on, off or pending.
///
/// `flag` is a path or a typed key, a closure that returns either, or any [`Flag`].
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[component]
/// fn Buy() -> Element {
///     let open = use_flag(Flag::new("flags.checkout").and(!Flag::new("flags.maintenance")));
///     rsx! { button { disabled: !open().is_on(), "Buy" } }
/// }
/// ```
#[track_caller]
pub fn use_flag(flag: impl Into<Flag>) -> Memo<FlagState> {
    let flag = flag.into();
    use_env_select(move |snapshot| snapshot.flag(&flag))
}
