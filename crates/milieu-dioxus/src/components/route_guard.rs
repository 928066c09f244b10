//! The component that puts a route's page behind a flag.

use std::time::Duration;

use dioxus::prelude::*;
use milieu::Flag;
use milieu::adapter::{guard_redirects, without_counting};

use crate::context::use_environment;
use crate::hooks::use_flag;

/// The props of [`RouteGuard`].
#[derive(Clone, PartialEq, Props)]
#[non_exhaustive]
pub struct RouteGuardProps {
    /// A path, a typed key, a closure that returns one, or any [`Flag`].
    #[props(into)]
    pub flag: Flag,
    /// The route to go to when the flag is off, or is still pending at the due time.
    #[props(into)]
    pub redirect: NavigationTarget,
    /// How long the flag may be pending. By default there is no limit.
    pub due: Option<Duration>,
    /// Shown while the flag is pending. By default, nothing.
    pub pending: Option<Element>,
    /// The page, which is mounted when the flag comes on.
    pub children: Element,
}

/// Wraps a route's view: shows the page while a flag is on, and redirects when the flag is off.
///
/// While the flag is pending the guard shows `pending`, and does not redirect until `due` has
/// passed. The guard follows live changes, and its redirect leaves the Back button working. To wait
/// for paths instead of a flag, pass [`Flag::present`].
///
/// On a server a flag that is off gives an HTTP redirect, and a flag that only the browser can know
/// is pending.
///
/// # Panics
///
/// If no router lies above the guard.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// # use std::time::Duration;
/// #[derive(Clone, PartialEq, Routable)]
/// enum Route {
///     #[route("/")]
///     Home {},
///     #[route("/labs")]
///     Labs {},
/// }
///
/// #[component]
/// fn Labs() -> Element {
///     rsx! {
///         RouteGuard {
///             flag: "flags.labs",
///             redirect: Route::Home {},
///             due: Duration::from_secs(5),
///             pending: rsx! { "…" },
///             h2 { "Labs" }
///         }
///     }
/// }
/// # #[component] fn Home() -> Element { rsx! {} }
/// ```
pub fn RouteGuard(props: RouteGuardProps) -> Element {
    let environment = use_environment();
    let navigator = use_navigator();
    let state = use_flag(props.flag.clone());

    // A server runs no tasks, so the render itself reports the redirect.
    #[cfg(all(feature = "ssr", not(target_family = "wasm")))]
    if let Some(request) = crate::rendering::server::request()
        && guard_redirects(state(), || false)
    {
        request.set_redirect(location_of(&props.redirect));
    }

    // The resource starts again at each change of the flag's state, which cancels the timer.
    let _decision = use_resource(move || {
        let is_pending = state().is_pending();
        let timer = props
            .due
            .filter(|_| is_pending)
            .map(|due| environment.sleep(due));
        let (environment, flag, redirect) = (
            environment.clone(),
            props.flag.clone(),
            props.redirect.clone(),
        );
        async move {
            let mut is_overdue = false;
            if let Some(timer) = timer {
                timer.await;
                is_overdue = true;
            }
            // Read the flag again, since the rendered state may be from the server's view.
            let present = without_counting(&environment.snapshot()).flag(&flag);
            if guard_redirects(present, || is_overdue) {
                navigator.replace(redirect);
            }
        }
    });

    rsx! {
        if state().is_pending() { {props.pending} }
        if state().is_on() { {props.children} }
    }
}
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
fn location_of(target: &NavigationTarget) -> String {
    match target {
        NavigationTarget::Internal(route) => router().prefix().unwrap_or_default() + route,
        NavigationTarget::External(url) => url.clone(),
    }
}
