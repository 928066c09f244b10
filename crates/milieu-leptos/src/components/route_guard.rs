//! The component that puts a route's page behind a flag.

use std::time::Duration;

use leptos::prelude::*;
use leptos::reactive::spawn_local_scoped_with_cancellation;
use leptos_router::NavigateOptions;
use leptos_router::components::Redirect;
use leptos_router::hooks::use_url;
use milieu::adapter::guard_redirects;
use milieu::{Environment, Flag};

use super::reactive_view;
use crate::context::use_environment;
use crate::hooks::use_flag;
use crate::rendering;

const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// Wraps a route's view: shows the page while a flag is on, and redirects when the flag is off.
///
/// While the flag is pending the guard shows `pending`, and does not redirect until `due` has
/// passed. The guard follows live changes, and its redirect leaves the Back button working. To wait
/// for paths instead of a flag, pass [`Flag::present`].
///
/// On a server a flag that is off gives an HTTP redirect, and a flag that only the browser can know
/// is pending.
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
///             <RouteGuard
///                 flag="flags.labs"
///                 redirect_route="/"
///                 due=Duration::from_secs(5)
///                 pending=|| "…"
///             >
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
    /// Where to go when the flag is off, or is still pending at the due time: the path of a route,
    /// which lies below the router's base. By default, `/`.
    #[prop(optional, into)]
    redirect_route: String,
    /// In place of `redirect_route`: where to go, written as in a link. A path that starts with `/`
    /// must hold the router's base.
    #[prop(optional, into)]
    redirect: String,
    /// How long the flag may be pending. By default there is no limit.
    #[prop(optional)]
    due: Option<Duration>,
    /// Shown while the flag is pending. By default, nothing.
    #[prop(optional, into)]
    pending: ViewFn,
    /// The page, which is built when the flag comes on.
    children: ChildrenFn,
) -> impl IntoView {
    let environment = use_environment();
    let state = use_flag(flag);
    let is_overdue = RwSignal::new(false);
    reactive_view(move || {
        let state = state.get();
        if guard_redirects(state, || is_overdue.get()) {
            return untrack(|| redirect_view(&redirect, &redirect_route));
        }
        if state.is_on() {
            return untrack(&*children);
        }
        // The flag is pending.
        if IS_BROWSER && let Some(due) = due {
            start_due_timer(environment.clone(), due, is_overdue);
        }
        untrack(|| pending.run())
    })
}

/// Sets `is_overdue` once `due` has passed. The timer belongs to the current run of the guard's
/// view, so a change of the flag's state cancels the timer.
fn start_due_timer(environment: Environment, due: Duration, is_overdue: RwSignal<bool>) {
    Effect::new(move || {
        let timer = environment.sleep(due);
        spawn_local_scoped_with_cancellation(async move {
            timer.await;
            is_overdue.set(true);
        });
    });
}

/// A view that sends the visitor from the guarded page to `link` or, if that is empty, to `route`.
fn redirect_view(link: &str, route: &str) -> AnyView {
    let guarded_url = use_url().get_untracked();
    let path = if link.is_empty() {
        let route = route.trim_start_matches('/');
        format!("{}/{route}", rendering::base_for_redirect())
    } else {
        resolve(link, guarded_url.path())
    };
    rendering::set_redirect(&path);
    let options = NavigateOptions {
        replace: should_replace_history_entry(guarded_url.path()),
        // With this, a browser's router puts its base before the path.
        resolve: link.is_empty(),
        ..NavigateOptions::default()
    };
    view! { <Redirect path options/> }.into_any()
}

/// Resolves a relative `link` against the guarded page's path. The router cannot do this for the
/// guard, since it adds its base in a browser and not on a server.
fn resolve(link: &str, guarded_path: &str) -> String {
    let before_query = link.split(['?', '#']).next().unwrap_or_default();
    if link.starts_with('/') || before_query.contains("://") {
        return link.to_owned();
    }
    format!("{}/{link}", guarded_path.trim_end_matches('/'))
}

/// Whether the current history entry is the guarded page's.
///
/// The router adds a clicked link to the history only once the link's page has rendered. Until then
/// the current entry is the previous page's, which the Back button still needs.
fn should_replace_history_entry(guarded_path: &str) -> bool {
    if !IS_BROWSER {
        return true;
    }
    let current_path = window().location().pathname();
    current_path.is_ok_and(|current_path| current_path == guarded_path)
}
