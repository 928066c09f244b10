//! The component that shows its children only while a flag is on.

use dioxus::prelude::*;
use milieu::Flag;
use milieu::adapter::feature_state;

use crate::hooks::use_env_select;

/// The props of [`Feature`].
#[derive(Clone, PartialEq, Props)]
#[non_exhaustive]
pub struct FeatureProps {
    /// A path, a typed key, a closure that returns one, or any [`Flag`].
    #[props(into)]
    pub flag: Flag,
    /// Shown while the flag is off. By default, nothing.
    pub fallback: Option<Element>,
    /// Shown while the flag is pending. By default, the fallback.
    pub pending: Option<Element>,
    /// Mounted when the flag comes on.
    pub children: Element,
}

/// Shows its children while a flag is on. While the flag is off or pending, they are not mounted.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # #[component] fn Header() -> Element {
/// rsx! {
///     Feature { flag: "flags.newLogo", fallback: rsx! { "Old logo" }, "New logo" }
///     Feature {
///         flag: Flag::variant("flags.checkout", "oneStep"),
///         pending: rsx! { "…" },
///         "One step"
///     }
/// }
/// # }
/// ```
pub fn Feature(props: FeatureProps) -> Element {
    let flag = props.flag;
    let has_pending_view = props.pending.is_some();
    let state = use_env_select(move |snapshot| feature_state(snapshot, &flag, has_pending_view));

    // Each branch has a slot of its own. In a shared slot, Dioxus would reuse a component that two
    // branches both contain, and carry its state from one branch to the other.
    rsx! {
        if state().is_on() { {props.children} }
        if state().is_pending() { {props.pending} }
        if state().is_off() { {props.fallback} }
    }
}
