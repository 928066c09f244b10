//! The component that shows its children only while a flag is on.

use leptos::prelude::*;
use milieu::adapter::feature_state;
use milieu::{Flag, FlagState};

use super::reactive_view;
use crate::bridge::memo;
use crate::context::use_environment;

/// Shows its children while a flag is on. While the flag is off or pending, they are not built.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Header() -> impl IntoView {
/// view! {
///     <Feature flag="flags.newLogo" fallback=|| "Old logo">"New logo"</Feature>
///     <Feature flag=Flag::variant("flags.checkout", "oneStep") pending=|| "…">
///         "One step"
///     </Feature>
/// }
/// # }
/// ```
#[component]
pub fn Feature(
    /// A path, a typed key, a closure that returns one, or any [`Flag`].
    #[prop(into)]
    flag: Flag,
    /// Shown while the flag is off. By default, nothing.
    #[prop(optional, into)]
    fallback: ViewFn,
    /// Shown while the flag is pending. By default, the fallback.
    #[prop(optional, into)]
    pending: Option<ViewFn>,
    /// Built when the flag comes on.
    children: ChildrenFn,
) -> impl IntoView {
    let has_pending_view = pending.is_some();
    let state = memo(
        use_environment(),
        Box::new(move |snapshot| feature_state(snapshot, &flag, has_pending_view)),
    );
    reactive_view(move || {
        let state = state.get();
        // Untracked, so that only a change of the flag builds the view again.
        untrack(|| match (state, &pending) {
            (FlagState::On, _) => children(),
            (FlagState::Pending, Some(pending)) => pending.run(),
            _ => fallback.run(),
        })
    })
}
