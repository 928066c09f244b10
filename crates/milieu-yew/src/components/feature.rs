//! Children behind a flag.

use milieu::__private::feature_state;
use milieu::FlagState;
use yew::prelude::*;

use crate::{FlagProp, use_env_select};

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

/// Shows its children while a flag is on. Those of a flag that is off or pending are never mounted.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// let logo = html! { <Feature flag="flags.newLogo" fallback="Old logo">{"New logo"}</Feature> };
/// let form = html! {
///     <Feature flag={Flag::variant("flags.checkout", "oneStep")} pending={html!("…")}>{"One step"}</Feature>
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
    // A place for each branch, or a component that two of them have would carry its state across.
    let (on, pending, off) = match (state, pending) {
        (FlagState::On, _) => (Some(children), None, None),
        (FlagState::Pending, Some(pending)) => (None, Some(pending), None),
        _ => (None, None, Some(fallback)),
    };
    html! { <><key="on">{on}</><key="pending">{pending}</><key="off">{off}</></> }
}
