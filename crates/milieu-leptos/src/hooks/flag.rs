//! The hook that reads a feature flag.

use leptos::prelude::*;
use milieu::{Flag, FlagState};

use super::select::use_env_select;

/// A signal of whether a flag is on, off or pending.
///
/// `flag` is a path or a typed key, a closure that returns either, or any [`Flag`].
///
/// A server does not run the browser's sources. So while it renders, a flag that is not on is
/// pending if one of those sources could turn it on.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[component]
/// fn Buy() -> impl IntoView {
///     let open = use_flag(Flag::new("flags.checkout").and(!Flag::new("flags.maintenance")));
///     view! { <button disabled=move || !open.get().is_on()>"Buy"</button> }
/// }
/// ```
#[track_caller]
pub fn use_flag(flag: impl Into<Flag>) -> Signal<FlagState> {
    let flag = flag.into();
    use_env_select(move |snapshot| snapshot.flag(&flag))
}
