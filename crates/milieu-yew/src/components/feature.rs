//! The component that shows its children only while a flag is on.

use milieu::FlagState;
use milieu::adapter::feature_state;
use yew::prelude::*;

use crate::hooks::use_env_select;
use crate::props::FlagProp;

/// The props of [`Feature`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct FeatureProps {
    /// Dotted text, a typed key or any [`Flag`](crate::Flag).
    pub flag: FlagProp,
    /// Shown while the flag is off. By default, nothing.
    #[prop_or_default]
    pub fallback: Html,
    /// Shown while the flag is pending. By default, the fallback.
    #[prop_or_default]
    pub pending: Option<Html>,
    /// Mounted when the flag comes on.
    #[prop_or_default]
    pub children: Html,
}

/// Shows its children while a flag is on. While the flag is off or pending, they are not mounted.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// let logo = html! { <Feature flag="flags.newLogo" fallback="Old logo">{"New logo"}</Feature> };
/// let form = html! {
///     <Feature flag={Flag::variant("flags.checkout", "oneStep")} pending={html!("…")}>
///         {"One step"}
///     </Feature>
/// };
/// ```
#[component]
pub fn Feature(props: &FeatureProps) -> Html {
    let FeatureProps {
        flag,
        fallback,
        pending,
        children,
    } = props.clone();
    let has_pending_view = pending.is_some();
    let state =
        use_env_select(move |snapshot| feature_state(snapshot, &flag.flag, has_pending_view));

    // Each branch has a keyed slot of its own. In a shared slot, Yew would reuse a component that
    // two branches both contain, and carry its state from one branch to the other.
    let mut on_slot = None;
    let mut pending_slot = None;
    let mut off_slot = None;
    match state {
        FlagState::On => on_slot = Some(children),
        FlagState::Pending if has_pending_view => pending_slot = pending,
        _ => off_slot = Some(fallback),
    }
    html! {
        <>
            <key="on">{on_slot}</>
            <key="pending">{pending_slot}</>
            <key="off">{off_slot}</>
        </>
    }
}
