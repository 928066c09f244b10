//! The hook that reads a feature flag.

use milieu::{Flag, FlagState};
use yew::Hook;

use super::select::use_env_select;

/// Whether a flag is on, off or pending. `flag` is a path, a typed key or any [`Flag`].
///
/// On a server the flag is pending if one of the browser's sources could still turn it on.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[component]
/// fn Buy() -> Html {
///     let open = use_flag(Flag::new("flags.checkout").and(!Flag::new("flags.maintenance")));
///     html! { <button disabled={!open.is_on()}>{"Buy"}</button> }
/// }
/// ```
pub fn use_flag(flag: impl Into<Flag>) -> impl Hook<Output = FlagState> {
    let flag = flag.into();
    use_env_select(move |snapshot| snapshot.flag(&flag))
}
