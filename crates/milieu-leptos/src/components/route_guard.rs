//! A page behind a flag.

use std::time::Duration;

use leptos::prelude::*;
use leptos::reactive::spawn_local_scoped_with_cancellation;
use leptos_router::NavigateOptions;
use leptos_router::components::Redirect;
use leptos_router::hooks::use_url;
use milieu::__private::turns_away;
use milieu::{Flag, FlagState};

use crate::{use_environment, use_flag};

/// Wraps a route's view: shows the page while a flag is on, and redirects when it is off.
///
/// While the flag is pending it shows `pending` and never redirects, until `due` has passed. It
/// follows live changes, and its redirect leaves the Back button working. To wait for paths
/// instead of a flag, pass [`Flag::present`].
///
/// On a server a flag that is off gives an HTTP redirect, and one that only the browser can know is pending.
///
/// ```
/// # use std::time::Duration;
/// # use leptos::prelude::*;
/// # use leptos_router::{components::*, path};
/// # use milieu_leptos::prelude::*;
/// # #[component] fn Pages() -> impl IntoView {
/// view! {
///     <Routes fallback=|| "Not found">
///         <Route path=path!("/labs") view=|| view! {
///             <RouteGuard flag="flags.labs" redirect="/" due=Duration::from_secs(5) pending=|| "…">
///                 <h2>"Labs"</h2>
///             </RouteGuard>
///         }/>
///     </Routes>
/// }
/// # }
/// ```
#[component]
pub fn RouteGuard(
    /// A path, a typed key, a closure that returns one, or any [`Flag`].
    #[prop(into)]
    flag: Flag,
    /// Where to go when the flag is off, or is still pending at the due time. As in a link, a path
    /// that starts with `/` must hold the router's base.
    #[prop(into)]
    redirect: String,
    /// How long the flag may be pending. By default there is no limit.
    #[prop(optional)]
    due: Option<Duration>,
    /// Shown while the flag is pending. By default, nothing.
    #[prop(optional, into)]
    pending: ViewFn,
    /// The page. It is built when the flag comes on.
    children: ChildrenFn,
) -> impl IntoView {
    let (environment, state) = (use_environment(), use_flag(flag));
    let is_overdue = RwSignal::new(false);
    super::reactive(move || {
        let state = state.get();
        if turns_away(state, || is_overdue.get()) {
            return untrack(|| leave(redirect.clone()));
        }
        if let (FlagState::Pending, Some(due), true) = (state, due, cfg!(target_family = "wasm")) {
            // Owned by this run, so that the timer ends when the state changes.
            let environment = environment.clone();
            Effect::new(move || {
                let timer = environment.sleep(due);
                spawn_local_scoped_with_cancellation(async move {
                    timer.await;
                    is_overdue.set(true);
                });
            });
        }
        untrack(|| {
            if state.is_on() {
                children()
            } else {
                pending.run()
            }
        })
    })
}

/// The router adds a clicked link to the history only once its page has rendered. So the guarded
/// URL is replaced if it got there, and otherwise the entry of the page before it is left alone.
fn leave(path: String) -> AnyView {
    // Resolved here, since the router adds its base in a browser and not on a server.
    let guarded = use_url().get_untracked();
    let path = match path.starts_with('/') || path.contains("://") {
        true => path,
        false => format!("{}/{path}", guarded.path().trim_end_matches('/')),
    };
    #[cfg(all(feature = "ssr", not(target_family = "wasm")))]
    crate::server::request().inspect(|request| request.set_redirect(path.clone()));
    let replace = !cfg!(target_family = "wasm")
        || window()
            .location()
            .pathname()
            .is_ok_and(|shown| shown == guarded.path());
    view! { <Redirect path options=NavigateOptions { replace, resolve: false, ..NavigateOptions::default() }/> }
        .into_any()
}
