//! The component that puts a route's page behind a flag.

use std::time::Duration;

use futures_util::future::abortable;
use milieu::adapter::guard_redirects;
use milieu::{Environment, Flag, FlagState};
use yew::prelude::*;
use yew_router::Routable;
use yew_router::hooks::{use_location, use_navigator};
use yew_router::navigator::Navigator;

use crate::context::use_environment;
use crate::hooks::use_flag;
use crate::props::FlagProp;
use crate::rendering::use_render_context;

/// The props of [`RouteGuard`].
#[derive(Clone, PartialEq, Properties)]
#[non_exhaustive]
pub struct RouteGuardProps<R: Routable> {
    /// Dotted text, a typed key or any [`Flag`].
    pub flag: FlagProp,
    /// Where to go when the flag is off, or is still pending at the due time.
    pub redirect: R,
    /// How long the flag may be pending. By default there is no limit.
    #[prop_or_default]
    pub due: Option<Duration>,
    /// Shown while the flag is pending. By default, nothing.
    #[prop_or_default]
    pub pending: Html,
    /// The page, which is mounted when the flag comes on.
    #[prop_or_default]
    pub children: Html,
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
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// # use std::time::Duration;
/// # use yew_router::Routable;
/// #[derive(Clone, PartialEq, Routable)]
/// enum Route {
///     #[at("/")]
///     Home,
///     #[at("/labs")]
///     Labs,
/// }
///
/// let labs = html! {
///     <RouteGuard<Route>
///         flag="flags.labs"
///         redirect={Route::Home}
///         due={Duration::from_secs(5)}
///         pending="…"
///     >
///         <h2>{"Labs"}</h2>
///     </RouteGuard<Route>>
/// };
/// ```
#[component]
pub fn RouteGuard<R: Routable + 'static>(props: &RouteGuardProps<R>) -> Html {
    let RouteGuardProps {
        flag: FlagProp { flag, .. },
        redirect,
        due,
        pending,
        children,
    } = props.clone();
    let environment = use_environment();
    let render_context = use_render_context();
    let state = use_flag(flag.clone());
    let navigator = use_navigator().expect("a <RouteGuard> needs a router above it");

    // A server runs no effects, so the render itself reports the redirect.
    if let Some(render_context) = render_context
        && guard_redirects(state, || false)
    {
        let base = navigator.basename().unwrap_or_default();
        let location = format!("{base}{}", redirect.to_path());
        render_context.redirect.emit(location);
    }

    let inputs = RedirectInputs {
        state,
        redirect,
        due,
        current_path: use_location().map(|location| location.path().to_owned()),
    };
    use_browser_redirect(environment, navigator, flag, inputs);

    let pending = if state.is_pending() {
        Some(pending)
    } else {
        None
    };
    let page = if state.is_on() { Some(children) } else { None };
    html! {
        <>
            <key="pending">{pending}</>
            <key="page">{page}</>
        </>
    }
}

/// The dependencies of the decision to redirect. A change to any of them restarts the due timer.
#[derive(PartialEq)]
struct RedirectInputs<R> {
    state: FlagState,
    redirect: R,
    due: Option<Duration>,
    /// Tells pages apart, since Yew keeps the guard if the next route has one in the same place.
    current_path: Option<String>,
}

/// Redirects in a browser if the flag is off, or is still pending at the due time.
#[hook]
fn use_browser_redirect<R>(
    environment: Environment,
    navigator: Navigator,
    flag: Flag,
    inputs: RedirectInputs<R>,
) where
    R: Routable + 'static,
{
    // Flags cannot be compared, so the effect reads the latest one instead of depending on it.
    let latest_flag = use_mut_ref(|| flag.clone());
    *latest_flag.borrow_mut() = flag;

    use_effect_with(inputs, move |inputs| {
        let timer = match inputs.due {
            Some(due) if inputs.state.is_pending() => Some(environment.sleep(due)),
            _ => None,
        };
        let redirect = inputs.redirect.clone();
        let (decision, abort_handle) = abortable(async move {
            let mut is_overdue = false;
            if let Some(timer) = timer {
                timer.await;
                is_overdue = true;
            }
            // Read the flag again, since the rendered state may be from the server's view.
            let flag = latest_flag.borrow().clone();
            if guard_redirects(environment.flag(flag), || is_overdue) {
                navigator.replace(&redirect);
            }
        });
        yew::platform::spawn_local(async move { _ = decision.await });
        move || abort_handle.abort()
    });
}
