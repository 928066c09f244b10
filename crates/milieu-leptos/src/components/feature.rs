//! The component that shows its children only while a flag is on.

use leptos::prelude::*;
use milieu::adapter::feature_state;
use milieu::{Flag, FlagState, Snapshot};

use super::reactive_view;
use crate::bridge::{is_rendered_once, memo};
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
    let environment = use_environment();
    let read = move |snapshot: &Snapshot| feature_state(snapshot, &flag, has_pending_view);
    let state: Box<dyn Fn() -> FlagState + Send> = if is_rendered_once(&environment) {
        Box::new(move || read(&environment.snapshot()))
    } else {
        let state = memo(environment, Box::new(read));
        Box::new(move || state.get())
    };
    reactive_view(move || {
        let state = state();
        // Untracked, so that only a change of the flag builds the view again.
        untrack(|| match (state, &pending) {
            (FlagState::On, _) => children(),
            (FlagState::Pending, Some(pending)) => pending.run(),
            _ => fallback.run(),
        })
    })
}
